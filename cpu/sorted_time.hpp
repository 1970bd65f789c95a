#pragma once

#include <cstdint>
#include <span>

#include "core/data/times.hpp"
#include "core/support/buffer.hpp"

namespace censtau::cpu {

/// Where a subject's ends fall among all right ends and all left ends.
struct alignas(16) Place {
  std::uint32_t right_rank;
  std::uint32_t left_rank;
  std::uint32_t earlier;    // Right ranks below this are subjects before it.
  std::uint32_t not_later;  // Left ranks from this up are subjects after it.
};

/// What a sweep needs of one time, as the one swept along or the one held in the trees.
class SortedTime {
 public:
  SortedTime() = default;
  explicit SortedTime(const core::Times& times);

  [[nodiscard]] std::size_t size() const { return by_left_.size(); }
  /// Exact times without ties are their own ranks, and need only a quarter of the memory.
  [[nodiscard]] bool distinct() const { return places_.empty(); }
  [[nodiscard]] bool exact() const { return by_right_.empty(); }

  [[nodiscard]] std::span<const std::uint32_t> by_left() const { return by_left_; }
  [[nodiscard]] std::span<const std::uint32_t> by_right() const {
    return exact() ? by_left_ : by_right_;
  }
  /// Place::earlier in the order of by_left, and not_later in that of by_right; empty if distinct.
  [[nodiscard]] std::span<const std::uint32_t> earlier() const { return earlier_; }
  [[nodiscard]] std::span<const std::uint32_t> not_later() const { return not_later_; }

  /// By subject: the first if distinct, else the second.
  [[nodiscard]] std::span<const std::uint32_t> ranks() const { return ranks_; }
  [[nodiscard]] std::span<const Place> places() const { return places_; }

  /// The subjects that share an exact time with another, one time after another.
  [[nodiscard]] std::span<const std::uint32_t> tied() const { return tied_; }
  [[nodiscard]] std::span<const std::uint32_t> tie_ends() const { return tie_ends_; }

 private:
  void sort_exact(const core::Times& times);
  void sort_censored(const core::Times& times);
  void end_tie();

  core::Buffer<std::uint32_t> by_left_;
  core::Buffer<std::uint32_t> by_right_;
  core::Buffer<std::uint32_t> earlier_;
  core::Buffer<std::uint32_t> not_later_;
  core::Buffer<std::uint32_t> ranks_;
  core::Buffer<Place> places_;
  core::Buffer<std::uint32_t> tied_;
  core::Buffer<std::uint32_t> tie_ends_;
};

}  // namespace censtau::cpu
