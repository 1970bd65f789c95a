#pragma once

#include <censtau/censtau.h>

#include <vector>

#include "core/backend/mixture.hpp"

namespace censtau::cpu {

/// The log-likelihoods and gradients of many fits to the same observations, one a SIMD lane. No sum
/// runs across lanes.
class MixtureLanes {
 public:
  static constexpr std::size_t kBlockRows = 16;

  /// Neighbouring rows of x, the part of the grid where they are not 0, and where their ys are not.
  struct Block {
    std::size_t first;
    std::size_t rows;
    core::Band down;
    core::Band across;
  };
  struct Plan {
    const core::MixtureData& data;
    std::vector<core::Band> y_bands;
    core::TermsByRow by_row;
    std::vector<Block> blocks;
  };

  MixtureLanes(const core::MixtureData& data, censtau_simd simd);

  void evaluate(const core::MixtureTask& task, std::span<const double> weights) const;

 private:
  Plan plan_;
  censtau_simd simd_;
};

}  // namespace censtau::cpu
