// Tau within a window: among the pairs that the window can order, the chance of concordance less
// that of discordance. It orders a pair in one time unless both members are below it or both above.
#pragma once

#include <array>
#include <string>

#include "core/data/times.hpp"
#include "core/model/option.hpp"

namespace censtau::core {

inline constexpr Option<Ranges> kWithin(
    {.name = "within",
     .group = "Estimate",
     .help = "Only the pairs that this window can order: one for both times, or one for each; "
             "either end may be open",
     .placeholder = "LOW..HIGH[,LOW..HIGH]",
     .lengths = {2, 4}});

/// The window of one time. Its ends are inside it.
struct Bounds {
  double low = -kInfinity;
  double high = kInfinity;

  bool operator==(const Bounds&) const = default;
  [[nodiscard]] bool is_whole() const { return *this == Bounds(); }
  /// That of a left-censored time, once it has been turned around.
  [[nodiscard]] Bounds turned(bool turn) const { return turn ? Bounds{-high, -low} : *this; }
};

struct Window {
  Window() = default;
  Window(Bounds of_x, Bounds of_y) : x(of_x), y(of_y) {}
  explicit Window(const Options& options);

  [[nodiscard]] bool is_whole() const { return x.is_whole() && y.is_whole(); }
  /// As the option is written.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Options put_into(Options options) const;
  /// For rho, a time at the upper end counts as beyond it (Eden, Li and Shepherd).
  [[nodiscard]] Window for_measure(censtau_measure measure) const;

  Bounds x;
  Bounds y;
};

/// An exact time, with all below the bounds at one value and all above them at another.
Times clamped(const Times& time, Bounds bounds);

}  // namespace censtau::core
