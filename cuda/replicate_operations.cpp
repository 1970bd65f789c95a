#include "cuda/replicate_operations.hpp"

#include <cmath>
#include <functional>

#include "cuda/batching.hpp"
#include "cuda/kernels/draws.hpp"
#include "cuda/kernels/weights.hpp"

namespace censtau::cuda {
namespace {

core::Replicates batch_of(const core::Replicates& all, std::size_t done, std::size_t batch) {
  return {all.scheme, all.seed, all.first + done, std::min(batch, all.count - done)};
}

/// Downloads rows with one replicate a column, as replicates with one row a column.
template <class T>
void download_transposed(const Stream& stream, const T* from, std::size_t lanes, std::span<T> to) {
  core::Buffer<T> by_row(to.size());
  download(stream, from, std::span(by_row));
  const std::size_t rows = to.size() / lanes;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t lane = 0; lane < lanes; ++lane)
      to[lane * rows + row] = by_row[row * lanes + lane];
  }
}

/// A program on the device: its plans, uploaded once, and the memory of one batch.
template <class Entry>
class Machine {
 public:
  Machine(const Call& call, const core::Program& program, std::size_t replicates)
      : stream_(call.stream),
        workers_(call.workers),
        limits_(call.limits),
        program_(program),
        upload_(call.stream) {
    for (const core::Step& step : program.steps()) {
      std::visit(
          [this]<class Known>(const Known& known) {
            if constexpr (!std::is_integral_v<Entry> || core::kTakesCounts<Known>)
              this->prepare(known);
          },
          step);
    }
    const std::size_t bytes_each = (program.workspace() + program.tree_nodes()) * sizeof(Entry) +
                                   tally_rows() * sizeof(std::uint32_t) +
                                   (program.outputs() + partial_rows_) * sizeof(double);
    memory_ = fit_batch(stream_, std::min(replicates, limits_.replicates), bytes_each,
                        [&](std::size_t batch) { return allocate_batch(batch); });
  }

  [[nodiscard]] std::size_t batch() const { return memory_.batch; }

  void run(const core::Replicates& replicates, std::span<double> outputs) {
    const Workspace<Entry> space{replicates.count, memory_.columns.data(), memory_.trees.data(),
                                 memory_.partials.data(), memory_.outputs.data()};
    const std::size_t units = program_.multiplicities().size;
    if constexpr (kDrawsInPlace) {
      draw_multiplicities(stream_, units, replicates,
                          reinterpret_cast<std::uint32_t*>(space.columns));
    } else {
      draw_multiplicities(stream_, units, replicates, memory_.tally.data());
      convert_counts(stream_, units * space.lanes, memory_.tally.data(), space.columns);
    }
    replicates_ = replicates;
    for (const auto& launch : launches_) launch(space);
    download_transposed(stream_, space.outputs, space.lanes, outputs);
  }

 private:
  static constexpr bool kDrawsInPlace = std::is_same_v<Entry, std::int32_t>;

  struct Memory {
    std::size_t batch = 0;
    std::size_t pieces = 1;
    DeviceArray<Entry> columns;
    DeviceArray<std::uint32_t> tally;
    DeviceArray<double> outputs;
    DeviceArray<double> partials;
    DeviceArray<Entry> trees;
  };

  [[nodiscard]] std::size_t tally_rows() const {
    return kDrawsInPlace ? 0 : program_.multiplicities().size;
  }

  // Cutting a sweep into p pieces divides its latency by p and multiplies its trees' traffic by p,
  // so the best p goes as a square root. Pieces take only the memory that replicates leave.
  [[nodiscard]] Memory allocate_batch(std::size_t batch) const {
    const auto ideal = static_cast<std::size_t>(std::sqrt(stream_.resident_threads() / batch));
    Memory memory{batch,
                  std::max<std::size_t>(1, std::min(ideal, most_targets_ / limits_.shortest_piece)),
                  {stream_, batch * program_.workspace()},
                  {stream_, batch * tally_rows()},
                  {stream_, batch * program_.outputs()},
                  {},
                  {}};
    memory.partials = {stream_, batch * std::max(partial_rows_, memory.pieces)};
    const std::size_t tree = batch * program_.tree_nodes();
    memory.trees = fit_batch(stream_, memory.pieces, tree * sizeof(Entry), [&](std::size_t pieces) {
      return DeviceArray<Entry>(stream_, pieces * tree);
    });
    memory.pieces = memory.trees.size() / tree;
    return memory;
  }

  void prepare(const core::Gather& step) {
    const shared::GatherView view{upload_(step.starts), upload_(step.index),
                                  upload_(step.coefficient)};
    launches_.emplace_back([=, this, in = step.in, out = step.out](const Workspace<Entry>& space) {
      launch_gather(stream_, space, view, in, out);
    });
  }

  void prepare(const core::Sum& step) {
    partial_rows_ = std::max(partial_rows_, step.a.size / shared::kSumBlock + 1);
    launches_.emplace_back(
        [this, &step](const Workspace<Entry>& space) { launch_sum(stream_, space, step); });
  }

  void prepare(const core::Sweep& step) {
    const core::SweepPlan& plan = step.plan;
    most_targets_ = std::max(most_targets_, plan.targets.size());
    const shared::SweepView view{upload_(plan.sources), upload_(plan.targets), plan.slots};
    launches_.emplace_back([this, view, &step](const Workspace<Entry>& space) {
      launch_sweep(stream_, space, view, step, memory_.pieces);
    });
  }

  void prepare(const core::Multiply& step) {
    launches_.emplace_back(
        [this, &step, index = upload_(step.index)](const Workspace<double>& space) {
          launch_scale(stream_, space, step, index);
        });
  }

  void prepare(const core::CensoringCurve& step) {
    launches_.emplace_back(
        [this, &step](const auto& space) { launch_curve(stream_, space, step); });
  }

  void prepare(const core::PresmoothedJumps& step) {
    launches_.emplace_back(
        [this, &step](const auto& space) { launch_jumps(stream_, space, step); });
  }

  void prepare(const core::Logistic& step) {
    launches_.emplace_back(
        [this, &step, rows = upload_(step.rows)](const Workspace<double>& space) {
          launch_logistic(stream_, space, step, rows);
        });
  }

  void prepare(const core::GapSums& step) {
    const core::GapPlan& plan = step.plan;
    const shared::GapView view{upload_(plan.partners), upload_(plan.gaps),
                               upload_(plan.stop_starts), upload_(plan.stops), upload_(plan.steps)};
    launches_.emplace_back([this, &step, view](const Workspace<double>& space) {
      zero_bytes(stream_, space.columns + step.out.offset * space.lanes,
                 step.out.size * space.lanes * sizeof(double));
      launch_gap_sums(stream_, space, step, view);
    });
  }

  void prepare(const core::Surface& step) {
    const core::SurfacePlan& plan = step.plan;
    const shared::SurfaceView view{upload_(plan.starts), upload_(plan.y_slots), plan.x_bins,
                                   plan.y_bins};
    launches_.emplace_back([this, &step, view](const Workspace<double>& space) {
      launch_surface(stream_, space, step, view);
    });
  }

  void prepare(const core::EventSurface& step) {
    const shared::EventSurfaceView view =
        step.view(upload_(step.plan.starts), upload_(step.plan.y_slots), upload_(step.probes));
    launches_.emplace_back([this, &step, view](const Workspace<double>& space) {
      launch_event_surface(stream_, space, step, view);
    });
  }

  void prepare(const core::RankScores& step) {
    launches_.emplace_back(
        [this, &step](const auto& space) { launch_rank_scores(stream_, space, step); });
  }

  void prepare(const core::HostStep& step) {
    launches_.emplace_back([this, &step](const Workspace<double>& space) {
      const std::size_t lanes = space.lanes;
      core::Buffer<double> in(step.in.size * lanes);
      core::Buffer<double> out(step.out.size * lanes);
      download_transposed(stream_, space.columns + step.in.offset * lanes, lanes, std::span(in));
      workers_.for_each(lanes, [&](std::size_t lane) {
        std::vector<double> own(step.out.size);
        step.function(std::span(in).subspan(lane * step.in.size, step.in.size),
                      replicates_.number(lane), own);
        for (std::size_t row = 0; row < own.size(); ++row) out[row * lanes + lane] = own[row];
      });
      copy_bytes(stream_, space.columns + step.out.offset * lanes, out.data(),
                 out.size() * sizeof(double), cudaMemcpyHostToDevice);
    });
  }

  const Stream& stream_;
  core::Workers& workers_;
  core::Replicates replicates_;  // The batch being run.
  const Limits& limits_;
  const core::Program& program_;
  Uploads upload_;
  std::vector<std::function<void(const Workspace<Entry>&)>> launches_;
  std::size_t partial_rows_ = 1;
  std::size_t most_targets_ = 0;
  Memory memory_;
};

template <class Entry>
void run_batches(const Call& call, const core::Program& program, const core::Replicates& replicates,
                 std::span<double> outputs, const core::Tick& tick) {
  Machine<Entry> machine(call, program, replicates.count);
  for (std::size_t done = 0; done < replicates.count; done += machine.batch()) {
    const core::Replicates some = batch_of(replicates, done, machine.batch());
    machine.run(some, outputs.subspan(done * program.outputs(), some.count * program.outputs()));
    tick(some.count);
  }
}

}  // namespace

void draw_replicates(const Call& call, std::size_t units, const core::Replicates& replicates,
                     std::span<std::uint32_t> multiplicities) {
  if (multiplicities.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  const auto tally = fit_batch(
      stream, std::min(replicates.count, call.limits.replicates), units * sizeof(std::uint32_t),
      [&](std::size_t batch) { return DeviceArray<std::uint32_t>(stream, batch * units); });
  const std::size_t batch = tally.size() / units;
  for (std::size_t done = 0; done < replicates.count; done += batch) {
    const core::Replicates some = batch_of(replicates, done, batch);
    draw_multiplicities(stream, units, some, tally.data());
    download_transposed(stream, tally.data(), some.count,
                        multiplicities.subspan(done * units, some.count * units));
    call.workers.poll();
  }
}

void impute_members(const Call& call, const core::ImputePlan& plan, std::uint64_t seed,
                    std::span<shared::Imputed> draws) {
  if (draws.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  Uploads upload(stream);
  const shared::ImputeView view{upload(plan.member_rows), upload(plan.option_starts),
                                upload(plan.option_sums), upload(plan.ranges),
                                upload(plan.table_sums),  plan.table_sums.size()};
  const std::size_t members = plan.member_rows.size();
  const std::size_t count = draws.size() / members;
  const auto out = fit_batch(
      stream, std::min(count, call.limits.replicates), members * sizeof(shared::Imputed),
      [&](std::size_t batch) { return DeviceArray<shared::Imputed>(stream, batch * members); });
  for (std::size_t done = 0; done < count; done += out.size() / members) {
    const std::size_t some = std::min(out.size() / members, count - done);
    draw_imputations(stream, view, members, seed, done, some, out.data());
    download(stream, out.data(), draws.subspan(done * members, some * members));
    call.workers.poll();
  }
}

void run_program(const Call& call, const core::Program& program, const core::Replicates& replicates,
                 std::span<double> outputs, const core::Tick& tick) {
  if (replicates.count == 0) return;
  const Stream::Turn turn(call.stream);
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
