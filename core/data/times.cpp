#include "core/data/times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/data/time_unit.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {

std::vector<Contradiction> contradictions_in(const std::string& name, std::span<const double> left,
                                             std::span<const double> right) {
  Contradiction reversed{name, "the left end is above the right end", {}};
  Contradiction infinite{name, "the event is at infinity", {}};
  for (std::size_t i = 0; i < left.size(); ++i) {
    if (left[i] > right[i]) {
      if (reversed.rows.empty()) {
        reversed.first_cause =
            fmt::format("the left end {} is above the right end {}", left[i], right[i]);
      }
      reversed.rows.push_back(i);
    } else if (left[i] == kInfinity || right[i] == -kInfinity) {
      if (infinite.rows.empty()) {
        infinite.first_cause = fmt::format(
            "the event cannot be at {}; give the last or first time that the subject was seen, and "
            "leave only the other end open",
            left[i] == kInfinity ? left[i] : right[i]);
      }
      infinite.rows.push_back(i);
    }
  }
  // Such a row is most likely a subject whose event never came.
  infinite.harmless_to_leave_out = false;
  std::vector<Contradiction> contradictions{std::move(reversed), std::move(infinite)};
  std::erase_if(contradictions,
                [](const Contradiction& contradiction) { return contradiction.rows.empty(); });
  return contradictions;
}

Times::Times(std::string name, std::span<const double> left, std::span<const double> right,
             bool closed)
    : name_(std::move(name)), left_(left), right_(right), closed_(closed) {}

Times::Times(std::string name, Buffer<double> left, Buffer<double> right, bool closed)
    : name_(std::move(name)),
      owned_(std::make_shared<std::pair<Buffer<double>, Buffer<double>>>(std::move(left),
                                                                         std::move(right))),
      left_(owned_->first),
      right_(owned_->second),
      closed_(closed) {
  count_censoring();
}

void Times::count_censoring() {
  censtau_censoring_counts counts{};
  for (std::size_t i = 0; i < size(); ++i) {
    const unsigned has_left = left_[i] > -kInfinity ? 1 : 0;
    const unsigned has_right = right_[i] < kInfinity ? 1 : 0;
    counts.exact += left_[i] == right_[i] ? 1 : 0;
    counts.interval += has_left & has_right;
    counts.left += has_right & ~has_left;
    counts.right += has_left & ~has_right;
  }
  // An exact time also has two finite ends, and so was counted as an interval.
  counts.interval -= counts.exact;
  censoring_ = counts;
}

std::optional<Times> Times::if_finite(std::string name, std::span<const double> time) {
  // Adding 1 to an exponent of all ones reaches the sign bit. Unlike a comparison, this vectorises.
  constexpr std::uint64_t kExponent = std::uint64_t{0x7ff} << 52;
  std::uint64_t carries = 0;
  for (const double value : time)
    carries |= (std::bit_cast<std::uint64_t>(value) & kExponent) + (std::uint64_t{1} << 52);
  if (carries >> 63 != 0) return std::nullopt;
  Times times(std::move(name), time, time, false);
  times.censoring_.exact = time.size();
  return times;
}

Times Times::from_exact(std::string name, std::span<const double> time) {
  const std::optional<Times> finite = if_finite(name, time);
  return finite ? *finite : from_intervals(std::move(name), time, time, false);
}

Times Times::from_intervals(std::string name, std::span<const double> left,
                            std::span<const double> right, bool closed) {
  std::size_t plain = 0;
  while (plain < left.size() && left[plain] <= right[plain] && left[plain] < kInfinity &&
         right[plain] > -kInfinity)
    ++plain;
  if (plain == left.size()) {
    Times times(std::move(name), left, right, closed);
    times.count_censoring();
    return times;
  }
  for (const Contradiction& contradiction : contradictions_in(name, left, right))
    reject_rows(contradiction.rows, name, contradiction.first_cause);
  Buffer<double> lefts(left.size());
  Buffer<double> rights(left.size());
  for (std::size_t i = 0; i < left.size(); ++i) {
    lefts[i] = std::isnan(left[i]) ? -kInfinity : left[i];
    rights[i] = std::isnan(right[i]) ? kInfinity : right[i];
  }
  return {std::move(name), std::move(lefts), std::move(rights), closed};
}

Times Times::with_end_kinds(std::span<const std::uint8_t> ends) const {
  const double unit = 2 * half_time_unit(*this);
  Buffer<double> lefts(left_.begin(), left_.end());
  Buffer<double> rights(right_.begin(), right_.end());
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (ends[i] > (CENSTAU_LEFT_CLOSED | CENSTAU_RIGHT_STRICT))
      reject_row(i, name_, fmt::format("{} is not a sum of censtau_ends", ends[i]));
    if (is_exact(i)) continue;
    // In discrete time the nearest allowed value is a whole unit away.
    if ((ends[i] & CENSTAU_LEFT_CLOSED) == 0) lefts[i] += unit;
    if ((ends[i] & CENSTAU_RIGHT_STRICT) != 0) rights[i] -= unit;
    if (lefts[i] > rights[i] + unit / 2) {
      reject_row(i, name_,
                 fmt::format("the ends {} and {} leave no time between them", left_[i], right_[i]));
    }
    lefts[i] = std::min(lefts[i], rights[i]);
  }
  if (closed_) return {name_, std::move(lefts), std::move(rights), true};
  return with_ends({ends.begin(), ends.end()});
}

Times Times::with_ends(std::vector<std::uint8_t> ends) const {
  if (std::ranges::all_of(ends, std::logical_not())) return *this;
  Buffer<double> left(left_.begin(), left_.end());
  Buffer<double> right(right_.begin(), right_.end());
  for (std::size_t i = 0; i < size(); ++i) {
    const auto move = [&](double& end, censtau_ends which, bool movable) -> std::uint8_t {
      if ((ends[i] & which) == 0 || !movable || is_exact(i) || std::isinf(end)) return 0;
      end = std::nextafter(end, -kInfinity);
      return static_cast<std::uint8_t>(which);
    };
    ends[i] =
        move(left[i], CENSTAU_LEFT_CLOSED, !closed_) | move(right[i], CENSTAU_RIGHT_STRICT, true);
  }
  Times moved(name_, std::move(left), std::move(right), closed_);
  moved.moved_ = std::make_shared<const std::vector<std::uint8_t>>(std::move(ends));
  return moved;
}

double Times::stated_left(std::size_t i) const {
  return (moved_ends(i) & CENSTAU_LEFT_CLOSED) != 0 ? std::nextafter(left_[i], kInfinity) + 0.0
                                                    : left_[i];
}

double Times::stated_right(std::size_t i) const {
  return (moved_ends(i) & CENSTAU_RIGHT_STRICT) != 0 ? std::nextafter(right_[i], kInfinity) + 0.0
                                                     : right_[i];
}

Times Times::without(std::span<const std::size_t> rows) const {
  if (rows.empty()) return *this;
  Buffer<double> left(left_.begin(), left_.end());
  Buffer<double> right(right_.begin(), right_.end());
  std::vector<std::uint8_t> moved = moved_ends();
  for (const std::size_t row : rows) {
    left[row] = -kInfinity;
    right[row] = kInfinity;
    if (moved_) moved[row] = 0;
  }
  Times rest(name_, std::move(left), std::move(right), closed_);
  if (moved_) rest.moved_ = std::make_shared<const std::vector<std::uint8_t>>(std::move(moved));
  return rest;
}

Times Times::followed_by(const Times& other) const {
  Buffer<double> left;
  Buffer<double> right;
  std::vector<std::uint8_t> ends;
  for (const Times* part : {this, &other}) {
    for (std::size_t i = 0; i < part->size(); ++i) {
      left.push_back(part->stated_left(i));
      right.push_back(part->stated_right(i));
      ends.push_back(part->moved_ends(i));
    }
  }
  return Times(name_, std::move(left), std::move(right), closed_ || other.closed_)
      .with_ends(std::move(ends));
}

Times Times::subset(std::span<const std::uint32_t> rows) const {
  Buffer<double> left(rows.size());
  Buffer<double> right(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    left[i] = left_[rows[i]];
    right[i] = right_[rows[i]];
  }
  Times part(name_, std::move(left), std::move(right), closed_);
  if (!moved_) return part;
  std::vector<std::uint8_t> moved(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) moved[i] = (*moved_)[rows[i]];
  part.moved_ = std::make_shared<const std::vector<std::uint8_t>>(std::move(moved));
  return part;
}

}  // namespace censtau::core
