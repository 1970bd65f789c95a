// What both backends read and write for each subject in core/backend/score_sums.hpp.
#pragma once

#include <cstdint>

namespace censtau::shared {

/// A subject as a case, at its slot, and as a control, over the slots from `first` to `end` - 1. A
/// mass of 0 means that it is not one.
struct alignas(16) PairRoles {
  std::uint64_t case_mass;
  std::uint64_t control_mass;
  std::uint32_t slot;
  std::uint32_t first;
  std::uint32_t end;
};

/// The masses of a subject's partners, by how their scores compare with its own.
struct ScoreSums {
  /// These are of the controls at its slot, and count only if it is a case.
  std::int64_t controls_below;
  std::int64_t controls_not_above;
  /// Of the cases in its range, this is the mass below its score plus the mass not above it.
  std::int64_t cases_below_twice;
};

}  // namespace censtau::shared
