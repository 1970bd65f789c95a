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
  std::uint32_t earlier;    // Subjects with a right_rank below this are before it.
  std::uint32_t not_later;  // Subjects with a left_rank of at least this are after it.
};

/// One time in sorted form, for a sweep either to move along or to hold in its trees.
class SortedTime {
 public:
  SortedTime() = default;
  /// A time that a sweep only moves along needs nothing `by_subject`, which is slow to scatter.
  SortedTime(const core::Times& times, bool by_subject);

  [[nodiscard]] std::size_t size() const { return by_left_.size(); }
  /// Whether the times are exact and have no ties. One rank then replaces each Place, in a quarter
  /// of the memory.
  [[nodiscard]] bool distinct() const { return earlier_.empty(); }
  [[nodiscard]] bool exact() const { return by_right_.empty(); }

  /// These two list the subjects in order of their left ends, and of their right ends.
  [[nodiscard]] std::span<const std::uint32_t> by_left() const { return by_left_; }
  [[nodiscard]] std::span<const std::uint32_t> by_right() const {
    return exact() ? by_left_ : by_right_;
  }
  /// These hold Place::earlier in the order of by_left, and Place::not_later in the order of
  /// by_right. They are empty if the times are distinct.
  [[nodiscard]] std::span<const std::uint32_t> earlier() const { return earlier_; }
  [[nodiscard]] std::span<const std::uint32_t> not_later() const { return not_later_; }

  /// These are indexed by subject. Only ranks() is filled if the times are distinct, and otherwise
  /// only places(); without `by_subject`, neither is.
  [[nodiscard]] std::span<const std::uint32_t> ranks() const { return ranks_; }
  [[nodiscard]] std::span<const Place> places() const { return places_; }

  /// tied() lists the subjects that share an exact time with another, one group after another.
  /// tie_ends() says where each group ends.
  [[nodiscard]] std::span<const std::uint32_t> tied() const { return tied_; }
  [[nodiscard]] std::span<const std::uint32_t> tie_ends() const { return tie_ends_; }

 private:
  void sort_exact(const core::Times& times, bool by_subject);
  void sort_censored(const core::Times& times);
  void place_censored();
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
