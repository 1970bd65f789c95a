#include "cuda/kernels/waves.cuh"

namespace censtau::cuda {
namespace {

struct ClearGapSums : ShortPhase {
  static __host__ __device__ std::size_t items(const GapJob& job,
                                               const Workspace<double>& /*space*/) {
    return job.out.size;
  }
  static __device__ void take(const GapJob& job, const Replicate<double>& replicate,
                              std::size_t row) {
    replicate[job.out][row] = 0;
  }
};

/// A partner's row, and its entry of the censoring curve at one gap.
struct alignas(8) LookUp {
  std::uint32_t row;
  std::uint32_t entry;
};

constexpr std::uint32_t kNoPartner = UINT32_MAX;

/// Computes shared::sum_over_partners with one warp for one gap of 32 replicates. A partner's entry
/// of the curve is the same in all of them, so each lane looks up that of one of the next 32
/// partners.
struct GapSums {
  static constexpr unsigned kThreads = kBlock;
  static constexpr std::size_t kShared = kBlock * sizeof(LookUp);

  static __host__ __device__ std::size_t items(const GapJob& job,
                                               const Workspace<double>& /*space*/) {
    return job.gaps;
  }

  /// The first times ascend, so no entry is below the last one found.
  static __device__ LookUp look_up(const GapJob& job, std::size_t gap, std::uint32_t position,
                                   std::uint32_t least) {
    const shared::GapPartner partner = job.view.partners[position];
    if (partner.shorter_gaps <= gap) return {kNoPartner, 0};
    const std::size_t further =
        count_below(job.view.steps + least, job.steps - least, partner.first + job.view.gaps[gap]);
    return {partner.row, least + static_cast<std::uint32_t>(further)};
  }

  static __device__ void take(const GapJob& job, const Replicate<double>& replicate,
                              std::size_t gap) {
    const unsigned lane = threadIdx.x % kWarp;
    LookUp* look_ups = reinterpret_cast<LookUp*>(shared_bytes) + (threadIdx.x - lane);
    const bool has_replicate = replicate.lane < replicate.space.lanes;
    const shared::GapStop* stop = job.view.stops + job.view.stop_starts[gap];
    const shared::GapStop* end = job.view.stops + job.view.stop_starts[gap + 1];
    if (stop == end) return;
    const std::uint32_t last = end[-1].position;
    const Strided<double> mass = replicate[job.mass];
    const Strided<double> curve = replicate[job.curve];
    double sum = 0;
    std::uint32_t entry = 0;
    for (std::uint32_t first = 0; first < last; first += kWarp) {
      if (first + lane < last) look_ups[lane] = look_up(job, gap, first + lane, entry);
      __syncwarp();
      for (std::uint32_t k = 0; has_replicate && k < kWarp && first + k < last; ++k) {
        for (; stop->position == first + k; ++stop) replicate[job.out][stop->slot] = sum;
        if (look_ups[k].row == kNoPartner) continue;
        entry = look_ups[k].entry;
        sum += mass[look_ups[k].row] * curve[entry];
      }
      __syncwarp();
    }
    for (; has_replicate && stop != end; ++stop) replicate[job.out][stop->slot] = sum;
  }
};

}  // namespace

void launch_wave(const Stream& stream, const Workspace<double>& space, const Wave<GapJob>& wave) {
  launch_phase<ClearGapSums>(stream, space, wave, 0);
  // A warp takes as long with one replicate as with 32.
  const double idling =
      static_cast<double>(divide_up(space.lanes, kWarp) * kWarp) / static_cast<double>(space.lanes);
  launch_phase<GapSums>(stream, space, wave, idling, kWarp);
}

}  // namespace censtau::cuda
