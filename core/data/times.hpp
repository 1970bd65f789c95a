#pragma once

#include <censtau/censtau.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/data/row_exclusions.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// One event time of every subject, as the set of times that it allows: (left, right], or [left,
/// right] if the time is closed, or one point where the ends are equal. An unbounded end is
/// infinite, never NaN.
///
/// A subject may have a closed left end or a strict right end. Such an end is "moved" to the next
/// double below it, since [a, b) holds the same doubles as (a-, b-]. Comparisons, on either
/// backend, then need no special case, but arithmetic must use stated_left and stated_right.
///
/// Copies are cheap and share their values.
class Times {
 public:
  /// These check a caller's values, and borrow them where they can.
  static Times from_exact(std::string name, std::span<const double> time);
  static Times from_intervals(std::string name, std::span<const double> left,
                              std::span<const double> right, bool closed);
  /// Returns exact times, or nothing if any value is missing or infinite.
  static std::optional<Times> if_finite(std::string name, std::span<const double> time);

  /// Takes ends that are known to be valid, without checking them.
  Times(std::string name, Buffer<double> left, Buffer<double> right, bool closed);

  /// Applies the kinds of end that a caller has stated, as sums of censtau_ends. A closed time is
  /// discrete, so there an end that is excluded moves inwards by a whole unit.
  [[nodiscard]] Times with_end_kinds(std::span<const std::uint8_t> ends) const;
  /// Moves the finite ends that `ends` names to the next double down. In a closed time, the left
  /// ends are closed already and stay.
  [[nodiscard]] Times with_ends(std::vector<std::uint8_t> ends) const;

  [[nodiscard]] Times subset(std::span<const std::uint32_t> rows) const;
  /// Returns a copy in which the time is missing in these rows.
  [[nodiscard]] Times without(std::span<const std::size_t> rows) const;
  /// Returns these subjects followed by the other's, under this time's name.
  [[nodiscard]] Times followed_by(const Times& other) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t size() const { return left_.size(); }
  [[nodiscard]] std::span<const double> left() const { return left_; }
  [[nodiscard]] std::span<const double> right() const { return right_; }
  [[nodiscard]] bool closed() const { return closed_; }

  /// These give the censtau_ends that have been moved, and the ends as the caller stated them.
  [[nodiscard]] bool has_moved_ends() const { return moved_ != nullptr; }
  [[nodiscard]] std::vector<std::uint8_t> moved_ends() const {
    return moved_ ? *moved_ : std::vector<std::uint8_t>();
  }
  [[nodiscard]] std::uint8_t moved_ends(std::size_t i) const { return moved_ ? (*moved_)[i] : 0; }
  [[nodiscard]] double stated_left(std::size_t i) const;
  [[nodiscard]] double stated_right(std::size_t i) const;

  [[nodiscard]] bool is_exact(std::size_t i) const { return left_[i] == right_[i]; }
  [[nodiscard]] bool is_missing(std::size_t i) const {
    return left_[i] == -kInfinity && right_[i] == kInfinity;
  }

  /// Missing times are in none of the four counts.
  [[nodiscard]] const censtau_censoring_counts& censoring() const { return censoring_; }
  [[nodiscard]] bool all_exact() const { return censoring_.exact == size(); }
  [[nodiscard]] std::size_t missing() const {
    return size() - censoring_.exact - censoring_.left - censoring_.interval - censoring_.right;
  }

 private:
  Times(std::string name, std::span<const double> left, std::span<const double> right, bool closed);
  void count_censoring();

  std::string name_;
  std::shared_ptr<const std::pair<Buffer<double>, Buffer<double>>> owned_;
  std::span<const double> left_;
  std::span<const double> right_;
  bool closed_;
  std::shared_ptr<const std::vector<std::uint8_t>> moved_;
  censtau_censoring_counts censoring_{};
};

/// Finds the rows whose ends allow no time. NaN stands for an unbounded end.
std::vector<Contradiction> contradictions_in(const std::string& name, std::span<const double> left,
                                             std::span<const double> right);

}  // namespace censtau::core
