// Tau within a window. A window orders a pair in one time unless both members are below it or both
// are above it. With A the event that it orders subjects i and j in both times,
//
//   tau_window = E[sign((Xi - Xj)(Yi - Yj)) | A].
//
// Ties inside the window score 0 and count. This is Kendall's tau if the window holds everything,
// and unlike that it is identified once follow-up reaches the window's ends. The plain definitions
// are in tests/reference/windows.py, and tests/python/test_windows.py checks the methods against
// them.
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
  /// Returns the bounds of the reflected time -T if `turn` is set, as a left-censored time needs.
  [[nodiscard]] Bounds reflected_if(bool reflect) const {
    return reflect ? Bounds{-high, -low} : *this;
  }
};

struct Window {
  Window() = default;
  Window(Bounds of_x, Bounds of_y) : x(of_x), y(of_y) {}
  explicit Window(const Options& options);

  [[nodiscard]] bool is_whole() const { return x.is_whole() && y.is_whole(); }
  /// Writes the window as the option `within` takes it.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Options put_into(Options options) const;
  /// For rho, a time at the upper end counts as beyond it (Eden, Li and Shepherd).
  [[nodiscard]] Window for_measure(censtau_measure measure) const;

  Bounds x;
  Bounds y;
};

/// Returns an exact time with all values below the bounds tied just below them, and all values
/// above tied just above. Two subjects outside on the same side then have no order.
Times clamped(const Times& time, Bounds bounds);

}  // namespace censtau::core
