// This file includes no CUDA header, so that the rest of the library can name this backend.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/backend/costs.hpp"
#include "core/backend/engine.hpp"

namespace censtau::cuda {

/// Where the backend changes strategy. None of it changes a result; tests move the edges to reach
/// them with small data.
struct Limits {
  /// A launch takes at most this many replicates, and this many bytes of scores.
  std::size_t replicates = 16'384;
  std::size_t score_bytes = std::size_t{1} << 28;
  /// A launch lasts at most about this many seconds, going by the device's rates.
  double longest_launch = 0.2;
  /// Up to this many subjects every pair is compared; past it, they are counted by sorting. By
  /// default, the cheaper way is taken.
  std::optional<std::size_t> tiled_subjects{};
  /// The host ranks a time of up to this many subjects, sooner than a device's sort could launch.
  std::size_t subjects_ranked_on_host = core::kMostRankedOnHost;
  /// A sweep is not cut into pieces of fewer targets.
  std::size_t shortest_piece = 64;
  /// The most units whose draws are tallied in shared memory, at a byte each.
  std::size_t shared_tally = std::size_t{48} << 10;
};

/// The device must be one that require_device accepts. A smooth fit that is too long for one launch
/// goes to `long_fits`, unless that is null.
std::unique_ptr<core::Backend> make_backend(
    int device, core::Workers& workers, const Limits& limits = {},
    std::shared_ptr<core::MixtureBackend> long_fits = nullptr);

/// Estimates a device's rates from its properties, which creates no context.
core::DeviceRates rates_of(int device);

/// Fails, saying why, unless the device exists and this build has code for it.
void require_device(int device);

/// Lists each device, or else one unusable entry that says why there is none.
std::vector<core::Device> list_devices();

}  // namespace censtau::cuda
