#include "cuda/program_operation.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <variant>

#include "core/support/memory.hpp"
#include "cuda/batching.hpp"
#include "cuda/host_steps.hpp"
#include "cuda/kernels/draws.hpp"
#include "cuda/schedule.hpp"
#include "cuda/transposing.hpp"

namespace censtau::cuda {
namespace {

template <class Entry>
using AnyJob = std::conditional_t<
    std::is_integral_v<Entry>, std::variant<GatherJob, SumJob, SweepJob, StepOnHost<Entry>>,
    std::variant<GatherJob, SumJob, SweepJob, ScaleJob, CurveJob, JumpsJob, RankScoresJob,
                 LogisticJob, GapJob, SurfaceJob, EventSurfaceJob, StepOnHost<Entry>>>;

/// A program on the device: its plans, uploaded once, and the memory of one batch.
template <class Entry>
class Interpreter {
 public:
  Interpreter(const Call& call, Stream::Turn& turn, const core::Program& program,
              std::size_t replicates)
      : call_(call), stream_(call.stream), turn_(turn), program_(program), upload_(call.stream) {
    for (const core::Step& step : program.steps()) {
      const core::Work work = core::step_work(step, program);
      seconds_.push_back(stream_.pacing().seconds(work));
      std::visit([&](const auto& typed_step) { this->prepare(typed_step, work); }, step);
    }
    core::require_memory(static_cast<double>(host_bytes_), "a replicate's step on the host");
    const std::size_t wanted = largest_batch(replicates);
    // Other threads' programs may want the device's memory while this one is on the host.
    const std::size_t sharers = host_bytes_ > 0 ? call.workers.threads() : 1;
    memory_ = fit_batch(stream_, wanted, sharers * (shared_bytes() + slot_bytes(least_pieces_)),
                        [&](std::size_t batch) { return allocate_batch(batch, sharers); });
    for (const std::vector<ScheduledStep>& wave : schedule(program, memory_.slots)) add_wave(wave);
    upload_.send();
  }

  [[nodiscard]] std::size_t batch() const { return memory_.batch; }

  void run(const core::Replicates& replicates, std::span<double> outputs) {
    const Workspace<Entry> space{replicates.count,
                                 units(),
                                 slot_rows(),
                                 memory_.pieces,
                                 program_.tree_nodes(),
                                 std::max(partial_rows_, memory_.pieces),
                                 memory_.columns.data(),
                                 memory_.trees.data(),
                                 memory_.partials.data(),
                                 memory_.outputs.data()};
    draw_multiplicities(stream_, units(), replicates, call_.limits.shared_tally, space.columns);
    for (const auto& launch : launches_) launch(space, replicates);
    download_transposed(stream_, space.outputs, space.lanes, outputs);
  }

 private:
  struct Memory {
    std::size_t batch = 0;
    std::size_t slots = 1;
    std::size_t pieces = 1;
    DeviceArray<Entry> columns{};
    DeviceArray<double> outputs{};
    DeviceArray<double> partials{};
    DeviceArray<Entry> trees{};
  };

  [[nodiscard]] std::size_t units() const { return program_.multiplicities().size; }
  [[nodiscard]] std::size_t slot_rows() const { return program_.workspace() - units(); }

  /// The bytes that a replicate needs outside the slots, including room for drawing it.
  [[nodiscard]] std::size_t shared_bytes() const {
    return units() * (sizeof(Entry) + (units() > call_.limits.shared_tally ? 4 : 0)) +
           program_.outputs() * sizeof(double);
  }
  [[nodiscard]] std::size_t slot_bytes(std::size_t pieces) const {
    return (slot_rows() + pieces * program_.tree_nodes()) * sizeof(Entry) +
           std::max(partial_rows_, pieces) * sizeof(double);
  }

  /// Returns a size of batch that reports progress every few seconds, and takes little of the
  /// host's memory.
  [[nodiscard]] std::size_t largest_batch(std::size_t replicates) const {
    constexpr std::size_t kMostHostBytes = std::size_t{1} << 28;
    constexpr double kSecondsABatch = 3;
    const double each = std::accumulate(seconds_.begin(), seconds_.end(), 1e-9);
    const auto in_time = (static_cast<std::size_t>(kSecondsABatch / each) / 64 + 1) * 64;
    return std::min({replicates, call_.limits.replicates, in_time,
                     std::max<std::size_t>(1, kMostHostBytes / (host_bytes_ + 1))});
  }

  // The memory that the replicates leave goes first to running sections side by side, and then to
  // cutting sweeps into pieces. Cutting a sweep into p pieces divides its latency by p and
  // multiplies its trees' traffic by p, so the best p goes as a square root.
  [[nodiscard]] Memory allocate_batch(std::size_t batch, std::size_t sharers) const {
    Memory memory{batch};
    const std::size_t room = stream_.free_bytes() / 10 * 9 / batch;
    const std::size_t left = room - std::min(room, shared_bytes());
    const std::size_t wanted_slots =
        host_bytes_ > 0 ? 1
                        : std::min(program_.sections().size(), 4 * call_.limits.replicates / batch);
    memory.slots = std::clamp<std::size_t>(left / slot_bytes(least_pieces_), 1, wanted_slots);
    const auto ideal = static_cast<std::size_t>(
        std::sqrt(stream_.pacing().rates.threads / static_cast<double>(batch * memory.slots)));
    memory.pieces =
        std::max(least_pieces_, std::min(ideal, most_targets_ / call_.limits.shortest_piece));
    // Only a lone replicate gives up the pieces that keep its launches short.
    const std::size_t fewest = batch == 1 ? 1 : least_pieces_;
    while (memory.pieces > fewest && sharers * memory.slots * slot_bytes(memory.pieces) > left)
      memory.pieces = std::max(fewest, memory.pieces / 2);
    const std::size_t places = batch * memory.slots;
    memory.columns = {stream_, batch * units() + places * slot_rows()};
    memory.outputs = {stream_, batch * program_.outputs()};
    memory.partials = {stream_, places * std::max(partial_rows_, memory.pieces)};
    memory.trees = {stream_, places * memory.pieces * program_.tree_nodes()};
    return memory;
  }

  void add_host_step(StepOnHost<Entry> step) {
    host_bytes_ = std::max(host_bytes_, step.bytes() + 1);
    jobs_.emplace_back(std::move(step));
  }

  template <class StepType>
  void prepare(const StepType& step, const core::Work& work) {
    if constexpr (std::is_integral_v<Entry> && !core::kTakesCounts<StepType>) {
      throw std::logic_error("a program of counts has a step that needs real numbers");
    } else if constexpr (std::is_same_v<StepType, core::HostStep>) {
      add_host_step(on_host(step));
    } else {
      const JobMaker<Uploads> make{upload_};
      const std::size_t cuts = stream_.pacing().cuts(work.chain_seconds());
      if constexpr (std::is_base_of_v<ColumnJob, decltype(make(step))>) {
        if (cuts > 1) return add_host_step(on_host<Entry>(step));
      } else if constexpr (std::is_same_v<StepType, core::Sum>) {
        partial_rows_ = std::max(partial_rows_, step.a.size / shared::kSumBlock + 1);
      } else if constexpr (std::is_same_v<StepType, core::Sweep>) {
        most_targets_ = std::max(most_targets_, step.plan.targets.size());
        least_pieces_ = std::max(least_pieces_, std::min(cuts, step.plan.targets.size()));
      }
      jobs_.emplace_back(make(step));
    }
  }

  // A program with steps on the host has one slot, so a wave is all of one kind of job.
  void add_wave(const std::vector<ScheduledStep>& steps) {
    std::visit(
        [&]<class Job>(const Job& first) {
          if constexpr (std::is_same_v<Job, StepOnHost<Entry>>) {
            launches_.emplace_back([this, &first](const auto& space, const auto& replicates) {
              first.run(call_, turn_, space, replicates);
            });
          } else {
            Wave<Job> wave;
            for (const auto [step, slot] : steps) {
              wave.jobs.push_back({std::get<Job>(jobs_[step]), slot});
              wave.seconds += seconds_[step];
            }
            wave.on_device = upload_(wave.jobs);
            launches_.emplace_back([this, wave](const auto& space, const auto& /*replicates*/) {
              launch_wave(stream_, space, wave);
            });
          }
        },
        jobs_[steps.front().step]);
  }

  const Call& call_;
  const Stream& stream_;
  Stream::Turn& turn_;
  const core::Program& program_;
  Uploads upload_;
  /// For each step, these hold what to launch and how long one replicate of it takes.
  std::vector<AnyJob<Entry>> jobs_;
  std::vector<double> seconds_;
  std::vector<std::function<void(const Workspace<Entry>&, const core::Replicates&)>> launches_;
  std::size_t partial_rows_ = 1;
  std::size_t most_targets_ = 0;
  std::size_t least_pieces_ = 1;
  std::size_t host_bytes_ = 0;
  Memory memory_;
};

template <class Entry>
void run_batches(const Call& call, const core::Program& program, const core::Replicates& replicates,
                 std::span<double> outputs, const core::Tick& tick) {
  Stream::Turn turn(call.stream);
  Interpreter<Entry> interpreter(call, turn, program, replicates.count);
  for (std::size_t done = 0; done < replicates.count; done += interpreter.batch()) {
    const core::Replicates batch_replicates = replicates.part(done, interpreter.batch());
    interpreter.run(batch_replicates, outputs.subspan(done * program.outputs(),
                                                      batch_replicates.count * program.outputs()));
    tick(batch_replicates.count);
  }
}

}  // namespace

void run_program(const Call& call, const core::Program& program, const core::Replicates& replicates,
                 std::span<double> outputs, const core::Tick& tick) {
  if (replicates.count == 0) return;
  if (program.small_counts_only()) {
    // The sweeps are bound by the cache, and this halves their trees.
    run_batches<std::int16_t>(call, program, replicates, outputs, tick);
  } else if (program.counts_only()) {
    run_batches<std::int32_t>(call, program, replicates, outputs, tick);
  } else {
    run_batches<double>(call, program, replicates, outputs, tick);
  }
}

}  // namespace censtau::cuda
