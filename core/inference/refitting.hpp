// The loop of every bootstrap or jackknife that fits its estimator again: draw each unit's
// multiplicity, weight the subjects by it, and refit.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// A batch of replicates, as the number of times that each unit is in each.
struct Draws {
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t replicate) const {
    return multiplicities.subspan(replicate * units, units);
  }

  /// The index of the batch's first replicate among those that were asked for.
  std::size_t first;
  std::size_t count;
  std::size_t units;
  std::span<const std::uint32_t> multiplicities;
};

/// Gives `refit` each batch of at most `batch_size` replicates, on any thread unless they must come
/// `in_turn`.
void for_each_draw(std::size_t units, const Replicates& replicates, std::size_t batch_size,
                   bool in_turn, const Context& context,
                   const std::function<void(const Draws&)>& refit);

/// Returns a statistic of each replicate's multiplicities, and reports the progress.
std::vector<double> refit_each(
    std::size_t units, const Replicates& replicates, const Context& context,
    const std::function<double(std::span<const std::uint32_t>)>& statistic);

}  // namespace censtau::core
