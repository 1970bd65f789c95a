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

/// One event time of every subject, as the set of times it allows: (left, right], or [left, right]
/// if closed, or the point where the ends are equal. Open ends are infinite, never NaN.
/// An end of the other kind is held as the next number over, so that every comparison, on either
/// backend, is right as it stands; arithmetic must start from the stated ends instead.
/// Copies are cheap and share their values.
class Times {
 public:
  /// These check a caller's values, and borrow them where they can.
  static Times from_exact(std::string name, std::span<const double> time);
  static Times from_intervals(std::string name, std::span<const double> left,
                              std::span<const double> right, bool closed);
  /// Exact times; nothing if any is missing or infinite.
  static std::optional<Times> if_finite(std::string name, std::span<const double> time);

  /// For ends that are known to be valid.
  Times(std::string name, Buffer<double> left, Buffer<double> right, bool closed);

  /// With the ends that a caller has stated, as sums of censtau_ends. Closed times are discrete.
  [[nodiscard]] Times with_kinds(std::span<const std::uint8_t> ends) const;
  /// With the finite ends that `ends` names moved to the next number down. In a closed time, left
  /// ends are closed already.
  [[nodiscard]] Times with_ends(std::vector<std::uint8_t> ends) const;

  [[nodiscard]] Times subset(std::span<const std::uint32_t> rows) const;
  /// With the time missing in these rows.
  [[nodiscard]] Times without(std::span<const std::size_t> rows) const;
  /// These subjects and then the other's, under this name.
  [[nodiscard]] Times followed_by(const Times& other) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t size() const { return left_.size(); }
  [[nodiscard]] std::span<const double> left() const { return left_; }
  [[nodiscard]] std::span<const double> right() const { return right_; }
  [[nodiscard]] bool closed() const { return closed_; }

  /// The censtau_ends that have been moved, and the ends as they were before.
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

/// The rows whose ends allow no time. NaN is an open end.
std::vector<Contradiction> contradictions_in(const std::string& name, std::span<const double> left,
                                             std::span<const double> right);

}  // namespace censtau::core
