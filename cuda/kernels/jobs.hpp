// The steps of a core::Program, with their plans wherever they are held.
#pragma once

#include "core/backend/program.hpp"
#include "core/shared/curves.hpp"

namespace censtau::cuda {

struct SumJob {
  core::Column a;
  core::Column b;
  bool product;
  core::Output out;
};

struct SweepJob {
  shared::SweepView view;
  core::Column source;
  core::Column target;
  core::Output source_total;
  core::Output target_total;
  core::Output out;
  std::size_t targets;
};

struct GapJob {
  shared::GapView view;
  std::size_t gaps;
  std::size_t steps;
  core::Column mass;
  core::Column curve;
  core::Column out;
};

/// Every other job reads two columns, which may be the same, and writes one. Its `take` does one
/// row (if kByRow) or the whole column for one replicate, on the device or on the host.
struct ColumnJob {
  core::Column in;
  core::Column other;
  core::Column out;
};

struct GatherJob : ColumnJob {
  static constexpr bool kByRow = true;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t row, View from, View /*other*/, View to) const {
    to[row] = shared::gather_row<shared::SingleLane<Entry>>(view, from, row);
  }

  shared::GatherView view;
};

struct ScaleJob : ColumnJob {
  static constexpr bool kByRow = true;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t row, View from, View table, View to) const {
    to[row] = from[row] * table[index[row]];
  }

  const std::uint32_t* index;
};

struct CurveJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View leaving, View /*other*/, View to) const {
    shared::inverse_censoring_curve<Entry>(leaving, in.size / 2, to);
  }
};

struct JumpsJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View mass, View probability, View to) const {
    shared::presmoothed_jumps<shared::SingleLane<Entry>>(mass, probability, in.size, to);
  }
};

struct RankScoresJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View mass, View /*other*/, View to) const {
    shared::rank_scores<Entry>(mass, in.size, to);
  }
};

struct LogisticJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View mass, View /*other*/, View to) const {
    shared::fit_logistic<shared::SingleLane<Entry>>(rows, in.size, mass, to);
  }

  const shared::LogisticRow* rows;
};

struct SurfaceJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View mass, View self_mass, View to) const {
    shared::sum_surface<Entry>(view, mass, self_mass, to);
  }

  shared::SurfaceView view;
};

struct EventSurfaceJob : ColumnJob {
  static constexpr bool kByRow = false;
  template <class Entry, class View>
  CENSTAU_SHARED void take(std::size_t /*row*/, View mass, View self_mass, View to) const {
    shared::walk_event_surface<Entry>(view, mass, self_mass, to);
  }

  shared::EventSurfaceView view;
};

/// `hold` takes a vector, and returns where its entries are to be read.
template <class Hold>
struct JobMaker {
  GatherJob operator()(const core::Gather& step) const {
    return {{step.in, step.in, step.out},
            {hold(step.starts), hold(step.index), hold(step.coefficient)}};
  }
  SumJob operator()(const core::Sum& step) const {
    return {step.a, step.b.value_or(step.a), step.b.has_value(), step.out};
  }
  SweepJob operator()(const core::Sweep& step) const {
    return {{hold(step.plan.sources), hold(step.plan.targets), step.plan.slots},
            step.source,
            step.target,
            step.source_total,
            step.target_total,
            step.out,
            step.plan.targets.size()};
  }
  ScaleJob operator()(const core::Multiply& step) const {
    return {{step.in, step.table, step.out}, hold(step.index)};
  }
  CurveJob operator()(const core::CensoringCurve& step) const {
    return {{step.leaving, step.leaving, step.out}};
  }
  JumpsJob operator()(const core::PresmoothedJumps& step) const {
    return {{step.mass, step.probability, step.out}};
  }
  RankScoresJob operator()(const core::RankScores& step) const {
    return {{step.mass, step.mass, step.out}};
  }
  LogisticJob operator()(const core::Logistic& step) const {
    return {{step.mass, step.mass, step.out}, hold(step.rows)};
  }
  GapJob operator()(const core::GapSums& step) const {
    const core::GapPlan& plan = step.plan;
    return {{hold(plan.partners), hold(plan.gaps), hold(plan.stop_starts), hold(plan.stops),
             hold(plan.steps)},
            plan.gaps.size(),
            plan.steps.size(),
            step.mass,
            step.curve,
            step.out};
  }
  SurfaceJob operator()(const core::Surface& step) const {
    const core::SurfacePlan& plan = step.plan;
    return {{step.mass, step.self_mass, step.out},
            {hold(plan.starts), hold(plan.y_slots), plan.x_bins, plan.y_bins}};
  }
  EventSurfaceJob operator()(const core::EventSurface& step) const {
    return {{step.mass, step.self_mass, step.out},
            step.view(hold(step.plan.starts), hold(step.plan.y_slots), hold(step.probes))};
  }

  Hold& hold;
};

}  // namespace censtau::cuda
