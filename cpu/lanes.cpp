#include "cpu/lanes.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <type_traits>

#include "core/shared/curves.hpp"
#include "core/support/memory.hpp"
#include "core/support/prefix_sums.hpp"
#include "core/support/simd.hpp"
#include "cpu/gap_sums.hpp"
#include "cpu/multiplicities.hpp"
#include "cpu/vector_lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

constexpr std::size_t kVectorBytes = HWY_TARGET == HWY_AVX3 ? 64 : HWY_TARGET == HWY_AVX2 ? 32 : 16;

/// Runs a program's steps on one vector of replicates at a time, in one thread's memory.
template <class Entry, class Lanes>
class Interpreter {
  using Mass = typename Lanes::Mass;
  using Real = typename Lanes::Real;

 public:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): with one lane the two types are the same.
  static constexpr std::size_t kWidth = sizeof(Mass) / sizeof(Entry);

  explicit Interpreter(const LaneJob& job)
      : job_(job),
        units_(job.program.multiplicities().size),
        tallies_(kWidth * units_),
        workspace_(job.program.workspace() * kWidth),
        outputs_(job.program.outputs() * kWidth) {}

  void run(std::size_t vector) {
    first_ = vector * kWidth;
    count_ = std::min(kWidth, job_.replicates.count - first_);
    draw(job_.replicates.first + first_);
    const std::vector<core::Step>& steps = job_.program.steps();
    for (std::size_t s = 0; s < steps.size(); ++s) {
      if (std::is_same_v<Mass, double> && units_ > core::kWorthThreads)
        s += sweep_side_by_side(std::span(steps).subspan(s));
      if (s == steps.size()) break;
      std::visit(
          [this]<class StepType>(const StepType& step) HWY_ATTR {
            if constexpr (!Lanes::kCounts || core::kTakesCounts<StepType>) this->take(step);
          },
          steps[s]);
      job_.workers.poll();
    }
    const std::size_t outputs = job_.program.outputs();
    for (std::size_t lane = 0; lane < count_; ++lane) {
      for (std::size_t o = 0; o < outputs; ++o) {
        job_.outputs[(first_ + lane) * outputs + o] = outputs_[o * kWidth + lane];
      }
    }
    job_.tick(count_);
    if constexpr (kWidth == 1) {
      if (job_.workspace != nullptr) *job_.workspace = std::move(workspace_);
    }
  }

 private:
  void draw(std::uint64_t first) {
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      count_draws(job_.simd, job_.replicates, first + lane,
                  std::span(tallies_).subspan(lane * units_, units_));
    }
    interleave(tallies_.data(), units_, workspace_.data());
  }

  // Transposes the tallies so that a unit's replicates are adjacent. It moves bytes, at most 16
  // lanes at a time, which the compiler turns into shuffles.
  static void interleave(const std::uint8_t* HWY_RESTRICT tallies, std::size_t units,
                         Entry* HWY_RESTRICT out) {
    constexpr std::size_t kChunk = 256;
    constexpr std::size_t kGroup = std::min<std::size_t>(kWidth, 16);
    HWY_ALIGN std::array<std::uint8_t, kChunk * kGroup> bytes;
    for (std::size_t begin = 0; begin < units; begin += kChunk) {
      const std::size_t count = std::min(kChunk, units - begin);
      for (std::size_t first = 0; first < kWidth; first += kGroup) {
        const std::uint8_t* group_tallies = tallies + first * units + begin;
        for (std::size_t unit = 0; unit < count; ++unit) {
#pragma GCC unroll 16
          for (std::size_t lane = 0; lane < kGroup; ++lane)
            bytes[unit * kGroup + lane] = group_tallies[lane * units + unit];
        }
        for (std::size_t unit = 0; unit < count; ++unit) {
          Entry* row = out + (begin + unit) * kWidth + first;
          for (std::size_t lane = 0; lane < kGroup; ++lane) row[lane] = bytes[unit * kGroup + lane];
        }
      }
    }
  }

  Mass* column(core::Column place) {
    return reinterpret_cast<Mass*>(workspace_.data()) + place.offset;
  }

  Real output(core::Output index) const {
    Real value;
    std::memcpy(&value, &outputs_[index * kWidth], sizeof value);
    return value;
  }

  void set_output(core::Output index, const Real& value) {
    std::memcpy(&outputs_[index * kWidth], &value, sizeof value);
  }

  void take(const core::Gather& step) {
    const shared::GatherView view{step.starts.empty() ? nullptr : step.starts.data(),
                                  step.index.data(),
                                  step.coefficient.empty() ? nullptr : step.coefficient.data()};
    gather_rows<Lanes>(view, column(step.in), column(step.out), step.out.size);
  }

  void take(const core::Sum& step) {
    const Mass* a = column(step.a);
    const Mass* b = column(step.b.value_or(step.a));
    Real sum{};
    add_blocks<Lanes>(sum, a, b, step.b.has_value(), step.a.size);
    set_output(step.out, sum);
  }

  /// A lone replicate leaves threads idle, so each takes one of the sweeps that come next. It
  /// returns how many steps were done.
  std::size_t sweep_side_by_side(std::span<const core::Step> steps) {
    std::size_t count = 0;
    while (count < steps.size() && std::holds_alternative<core::Sweep>(steps[count])) ++count;
    job_.workers.for_each(count, [&](std::size_t s) HWY_ATTR {
      if constexpr (std::is_same_v<Mass, double>) sweep_alone(std::get<core::Sweep>(steps[s]));
    });
    return count;
  }

  // Every addition is exact, so another tree gives the same bits as shared::sweep_targets.
  void sweep_alone(const core::Sweep& step) {
    constexpr std::size_t kAhead = 16;
    const auto& [sources, targets] = std::tie(step.plan.sources, step.plan.targets);
    const double* source = column(step.source);
    const double* target = column(step.target);
    const double source_total = output(step.source_total);
    const double bound = source_total * output(step.target_total);
    core::PrefixSums tree(step.plan.slots);
    double sum = 0;
    for (std::size_t t = 0, s = 0; t < targets.size(); ++t) {
      for (; s < targets[t].sources; ++s) {
        const auto& later = sources[std::min(s + kAhead, sources.size() - 1)];
        tree.prefetch(later.slot);
        __builtin_prefetch(source + later.row);
        tree.add(sources[s].slot, shared::snap(source[sources[s].row], source_total));
      }
      const auto& later = targets[std::min(t + kAhead, targets.size() - 1)];
      tree.prefetch(later.slots);
      __builtin_prefetch(target + later.row);
      sum += shared::snap(target[targets[t].row] * tree.below(targets[t].slots), bound);
    }
    set_output(step.out, sum);
  }

  void take(const core::Sweep& step) {
    const core::SweepPlan& plan = step.plan;
    tree_.assign((plan.slots + 1) * kWidth, Entry{0});
    const shared::SweepView view{plan.sources.data(), plan.targets.data(), plan.slots};
    auto* nodes = reinterpret_cast<Mass*>(tree_.data());
    // A tree that outgrows the cache is swept in short runs, each fetching for the next.
    constexpr std::size_t kCached = std::size_t{1} << 19;
    const std::size_t count = plan.targets.size();
    const std::size_t run = tree_.size() * sizeof(Entry) > kCached ? 8 : count;
    const Real totals[] = {output(step.source_total), output(step.target_total)};
    Real sum{};
    for (std::size_t begin = 0; begin < count; begin += run) {
      const std::size_t end = std::min(begin + run, count);
      const std::size_t next_end = std::min(end + run, count);
      for (std::size_t t = end; t < next_end; ++t) {
        __builtin_prefetch(nodes + view.targets[t].slots);
        __builtin_prefetch(column(step.target) + view.targets[t].row);
      }
      for (std::size_t s = shared::sources_before(view, end);
           s < shared::sources_before(view, next_end); ++s) {
        __builtin_prefetch(nodes + view.sources[s].slot + 1);
        __builtin_prefetch(column(step.source) + view.sources[s].row);
      }
      add_sweep<Lanes>(sum, view, begin, end, column(step.source), column(step.target), totals,
                       nodes);
    }
    set_output(step.out, sum);
  }

  void take(const core::Multiply& step) {
    const Mass* in = column(step.in);
    const Mass* table = column(step.table);
    Mass* out = column(step.out);
    for (std::size_t row = 0; row < step.out.size; ++row)
      out[row] = in[row] * table[step.index[row]];
  }

  void take(const core::CensoringCurve& step) {
    shared::inverse_censoring_curve<Real>(column(step.leaving), step.leaving.size / 2,
                                          column(step.out));
  }

  void take(const core::PresmoothedJumps& step) {
    shared::presmoothed_jumps<Lanes>(column(step.mass), column(step.probability), step.mass.size,
                                     column(step.out));
  }

  void take(const core::Logistic& step) {
    shared::fit_logistic<Lanes>(step.rows.data(), step.rows.size(), column(step.mass),
                                column(step.out));
  }

  void take(const core::GapSums& step) {
    const core::GapPlan& plan = step.plan;
    std::fill_n(column(step.out), step.out.size, Mass{});
    if constexpr (kWidth == 1) {
      sum_gaps(job_.simd, plan, column(step.mass), column(step.curve), column(step.out),
               job_.workers, job_.program.progress);
    } else {
      const shared::GapView view{plan.partners.data(), plan.gaps.data(), plan.stop_starts.data(),
                                 plan.stops.data(), plan.steps.data()};
      for (std::size_t gap = 0; gap < plan.gaps.size(); ++gap) {
        if (gap % 256 == 255) job_.workers.poll();
        shared::sum_over_partners<Real>(view, gap, column(step.mass), column(step.curve),
                                        column(step.out));
      }
    }
  }

  void take(const core::Surface& step) {
    const core::SurfacePlan& plan = step.plan;
    shared::sum_surface<Real>({plan.starts.data(), plan.y_slots.data(), plan.x_bins, plan.y_bins},
                              column(step.mass), column(step.self_mass), column(step.out));
  }

  void take(const core::EventSurface& step) {
    shared::walk_event_surface<Real>(
        step.view(step.plan.starts.data(), step.plan.y_slots.data(), step.probes.data()),
        column(step.mass), column(step.self_mass), column(step.out));
  }

  void take(const core::RankScores& step) {
    shared::rank_scores<Real>(column(step.mass), step.mass.size, column(step.out));
  }

  void take(const core::HostStep& step) {
    std::vector<double> in(step.in.size);
    std::vector<double> out(step.out.size);
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      for (std::size_t row = 0; row < in.size(); ++row) {
        in[row] = workspace_[(step.in.offset + row) * kWidth + lane];
      }
      if (lane < count_) step.function(in, job_.replicates.number(first_ + lane), out);
      for (std::size_t row = 0; row < out.size(); ++row) {
        workspace_[(step.out.offset + row) * kWidth + lane] = out[row];
      }
    }
  }

  const LaneJob& job_;
  std::size_t units_;
  // The lanes hold count_ replicates, from first_ on.
  std::size_t first_ = 0;
  std::size_t count_ = 0;
  core::Buffer<std::uint8_t> tallies_;
  core::Buffer<Entry> workspace_;
  core::Buffer<Entry> tree_;
  core::Buffer<std::conditional_t<sizeof(Real) == kWidth * sizeof(double), double, std::int32_t>>
      outputs_;
};

template <class Entry, class Lanes>
void run_with(const LaneJob& job) {
  using Worker = Interpreter<Entry, Lanes>;
  const std::size_t vectors = (job.replicates.count + Worker::kWidth - 1) / Worker::kWidth;
  const std::size_t at_once = std::min(vectors, static_cast<std::size_t>(job.workers.threads()));
  core::require_memory(
      static_cast<double>(at_once * Worker::kWidth * sizeof(Entry) *
                          (job.program.workspace() + job.program.multiplicities().size)),
      "resampling on " + std::to_string(at_once) + " threads");
  job.workers.for_each_with(vectors, [&]() -> core::Workers::Task {
    return [machine = std::make_shared<Worker>(job)](std::size_t vector) { machine->run(vector); };
  });
}

void run_job(const LaneJob& job) {
  if (job.replicates.count == 1) {
    run_with<double, shared::SingleLane<double>>(job);
  } else if (job.program.small_counts_only()) {
    // With 16-bit counts, twice as many lanes share each of the tree's mispredicted branches.
    run_with<std::int16_t, VectorLanes<std::int16_t, kVectorBytes>>(job);
  } else if (job.program.counts_only()) {
    run_with<std::int32_t, VectorLanes<std::int32_t, kVectorBytes>>(job);
  } else {
    run_with<double, VectorLanes<double, kVectorBytes>>(job);
  }
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void run_in_lanes(const LaneJob& job) { CENSTAU_FOR_SIMD(job.simd, run_job)(job); }

}  // namespace censtau::cpu
#endif
