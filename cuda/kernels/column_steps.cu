#include <type_traits>

#include "cuda/kernels/waves.cuh"

namespace censtau::cuda {
namespace {

template <class Job>
struct ColumnPhase : std::conditional_t<Job::kByRow, ShortPhase, LongPhase> {
  template <class Entry>
  static __host__ __device__ std::size_t items(const Job& job, const Workspace<Entry>& /*space*/) {
    return Job::kByRow ? job.out.size : 1;
  }
  template <class Entry>
  static __device__ void take(const Job& job, const Replicate<Entry>& replicate, std::size_t row) {
    job.template take<Entry>(row, replicate[job.in], replicate[job.other], replicate[job.out]);
  }
};

}  // namespace

template <class Entry, class Job>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<Job>& wave) {
  launch_phase<ColumnPhase<Job>>(stream, space, wave);
}

#define CENSTAU_WAVE_OF(Entry, Job) \
  template void launch_wave(const Stream&, const Workspace<Entry>&, const Wave<Job>&)

CENSTAU_WAVE_OF(std::int16_t, GatherJob);
CENSTAU_WAVE_OF(std::int32_t, GatherJob);
CENSTAU_WAVE_OF(double, GatherJob);
CENSTAU_WAVE_OF(double, ScaleJob);
CENSTAU_WAVE_OF(double, CurveJob);
CENSTAU_WAVE_OF(double, JumpsJob);
CENSTAU_WAVE_OF(double, RankScoresJob);
CENSTAU_WAVE_OF(double, LogisticJob);
CENSTAU_WAVE_OF(double, SurfaceJob);
CENSTAU_WAVE_OF(double, EventSurfaceJob);

}  // namespace censtau::cuda
