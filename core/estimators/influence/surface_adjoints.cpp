#include "core/estimators/influence/surface_adjoints.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/estimators/influence/tape.hpp"

namespace censtau::core {
namespace {

/// The reverse pass of the pair sums in core/shared/surface.hpp. A pair's weight is 1 / G^2, and 1
/// / G is a product of factors at earlier censorings. So the adjoint of a factor's logarithm is
/// twice what the later pairs contribute to the statistic. The first walk totals those
/// contributions by bin of y. The second subtracts each as it passes, which leaves those of the
/// later pairs, and applies the chain rule to each factor and each pair sum.
class SurfaceAdjoints {
 public:
  SurfaceAdjoints(const Surface& step, const AdjointColumns& columns)
      : plan_(step.plan),
        mass_(columns.values(step.mass)),
        self_(columns.values(step.self_mass)),
        d_mass_(columns.adjoints(step.mass)),
        d_self_(columns.adjoints(step.self_mass)),
        d_sums_(columns.adjoints(step.out)),
        slots_(2 * std::size_t{plan_.y_bins} + 1),
        d_log_weight_(plan_.y_bins),
        d_at_risk_by_slot_(slots_),
        d_exits_by_slot_(slots_) {}

  void run(Workers& workers) {
    walk<false>(workers);
    walk<true>(workers);
  }

 private:
  /// The adjoints of the four counts at a point of the grid: r subjects are at risk in both times,
  /// a of them with their x here, b with their y here, and c with both.
  struct Counts {
    double r;
    double a;
    double b;
    double c;
  };

  template <bool kSecondWalk>
  void walk(Workers& workers) {
    at_risk_by_slot_.assign(slots_, 0);
    exits_by_slot_.assign(slots_, 0);
    weights_.resize(plan_.y_bins);
    at_risk_ = 0;
    for (std::size_t cell = 0; cell < mass_.size(); ++cell) {
      at_risk_by_slot_[plan_.y_slots[cell]] += mass_[cell];
      at_risk_ += mass_[cell];
    }
    risk_set_epsilon_ = at_risk_ * 0x1p-40;
    start<kSecondWalk>();
    for (std::uint32_t slot = 0; slot <= 2 * plan_.x_bins; ++slot) {
      const std::uint32_t begin = plan_.starts[slot];
      const std::uint32_t end = plan_.starts[slot + 1];
      if (begin == end) continue;
      double a = 0;
      for (std::uint32_t c = begin; c < end; ++c) a += exits_by_slot_[plan_.y_slots[c]] = mass_[c];
      d_r_ = d_a_ = 0;
      slots_done_ = 0;
      if (slot % 2 == 1) weigh_pairs<kSecondWalk>(a, begin, end);
      if (slot % 2 == 0 && slot < 2 * plan_.x_bins) censor<kSecondWalk>(a, plan_.y_slots[end - 1]);
      if constexpr (kSecondWalk) spread_to_slots(slots_);
      for (std::uint32_t c = begin; c < end; ++c) {
        const std::uint32_t y = plan_.y_slots[c];
        if constexpr (kSecondWalk) d_mass_[c] += d_at_risk_by_slot_[y] + d_exits_by_slot_[y];
        at_risk_by_slot_[y] -= mass_[c];
        exits_by_slot_[y] = 0;
      }
      at_risk_ -= a;
      if (slot % 64 == 0) workers.poll();
    }
  }

  /// A subject is in r, and in a if its x is here, at every point up to its slot of y. This gives
  /// the running totals of those adjoints to the slots before `end`.
  void spread_to_slots(std::size_t end) {
    for (; slots_done_ < end; ++slots_done_) {
      d_at_risk_by_slot_[slots_done_] += d_r_;
      d_exits_by_slot_[slots_done_] = d_a_;
    }
  }
  void add_count_adjoints(std::size_t slot, Counts adjoints) {
    spread_to_slots(slot);
    d_at_risk_by_slot_[slot] += (d_r_ += adjoints.r) + adjoints.b;
    d_exits_by_slot_[slot] = (d_a_ += adjoints.a) + adjoints.c;
    slots_done_ = slot + 1;
  }
  [[nodiscard]] double total_d_log_weight() const {
    return std::accumulate(d_log_weight_.begin(), d_log_weight_.end(), 0.0);
  }

  /// Applies the factors r / (r - b) of y's marginal censoring curve.
  template <bool kSecondWalk>
  void start() {
    d_r_ = d_a_ = 0;
    slots_done_ = 0;
    double d_log_factor = total_d_log_weight();
    double weight = 1;
    double r = at_risk_;
    for (std::size_t t = 0; t < plan_.y_bins; d_log_factor -= d_log_weight_[t++]) {
      const double b = at_risk_by_slot_[2 * t];
      const bool has_survivors = r - b > risk_set_epsilon_;
      weights_[t] = weight *= has_survivors ? r / (r - b) : 0;
      if (kSecondWalk && has_survivors)
        add_count_adjoints(
            2 * t, {d_log_factor / r - d_log_factor / (r - b), 0, d_log_factor / (r - b), 0});
      r -= b + at_risk_by_slot_[2 * t + 1];
    }
    if constexpr (kSecondWalk) spread_to_slots(slots_);
  }

  /// At a censoring in x, 1 / G gains the marginal factor r / (r - a), and at each censoring in y
  /// the inverse of Dabrowska's cross ratio, (r - a)(r - b) / (r (r - a - b + c)).
  template <bool kSecondWalk>
  void censor(double a, std::uint32_t last_slot) {
    double d_log_factor = kSecondWalk ? total_d_log_weight() : 0;
    double r = at_risk_;
    double factor = r - a > risk_set_epsilon_ ? r / (r - a) : 0;
    if (factor > 0) {
      d_r_ = d_log_factor / r - d_log_factor / (r - a);
      d_a_ = d_log_factor / (r - a);
    }
    const std::size_t reached = std::min<std::size_t>(last_slot / 2 + 1, plan_.y_bins);
    for (std::size_t t = 0; t < reached; d_log_factor -= d_log_weight_[t++]) {
      const double b = at_risk_by_slot_[2 * t];
      const double c = exits_by_slot_[2 * t];
      const double neither = (r - a) - (b - c);
      factor *= neither > risk_set_epsilon_ ? (r - a) * (r - b) / (r * neither) : 0;
      weights_[t] *= factor;
      if (kSecondWalk && neither > risk_set_epsilon_) {
        const double x_term = d_log_factor / (r - a);
        const double y_term = d_log_factor / (r - b);
        const double neither_term = d_log_factor / neither;
        add_count_adjoints(2 * t, {x_term + y_term - d_log_factor / r - neither_term,
                                   neither_term - x_term, neither_term - y_term, -neither_term});
      }
      r -= b + at_risk_by_slot_[2 * t + 1];
      a -= c + exits_by_slot_[2 * t + 1];
    }
    for (std::size_t t = reached; t < plan_.y_bins; ++t) weights_[t] *= factor;
  }

  /// The pairs whose smaller times fall at a point score c r - a b, and those that are usable
  /// number a b + c (r - a - b + c / 2).
  template <bool kSecondWalk>
  void weigh_pairs(double a, std::uint32_t begin, std::uint32_t end) {
    constexpr double kTwice = kSecondWalk ? -2 : 2;
    const double d_score = d_sums_[shared::kSurfaceScore];
    const double d_usable = d_sums_[shared::kSurfaceUsable];
    double r = at_risk_;
    for (std::size_t t = 0; 2 * t < plan_.y_slots[end - 1]; ++t) {
      r -= at_risk_by_slot_[2 * t];
      a -= exits_by_slot_[2 * t];
      const double b = at_risk_by_slot_[2 * t + 1];
      const double c = exits_by_slot_[2 * t + 1];
      const double score = d_score * weights_[t] * weights_[t];
      const double usable = d_usable * weights_[t] * weights_[t];
      d_log_weight_[t] +=
          kTwice * (score * (c * r - a * b) + usable * (a * b + c * (r - a - b + c / 2)));
      if constexpr (kSecondWalk) {
        add_count_adjoints(2 * t + 1,
                           {(score + usable) * c, usable * (b - c) - score * b,
                            usable * (a - c) - score * a, score * r + usable * (r - a - b + c)});
      }
      r -= b;
      a -= c;
    }
    for (std::uint32_t c = begin; c < end; ++c) {
      if (plan_.y_slots[c] % 2 == 0) continue;
      const std::size_t t = plan_.y_slots[c] / 2;
      const double adjoint = d_sums_[shared::kSurfaceSelf] * weights_[t] * weights_[t] / 2;
      d_log_weight_[t] += kTwice * adjoint * self_[c];
      if constexpr (kSecondWalk) d_self_[c] += adjoint;
    }
  }

  const SurfacePlan& plan_;
  std::span<const double> mass_;
  std::span<const double> self_;
  std::span<double> d_mass_;
  std::span<double> d_self_;
  std::span<const double> d_sums_;
  std::size_t slots_;
  // These two are indexed by y's slot: the mass at risk in x, and the mass in this slot of x.
  std::vector<double> at_risk_by_slot_;
  std::vector<double> exits_by_slot_;
  // These two are indexed by y's bin: 1 / G, and the adjoint of its logarithm from the pairs that
  // the second walk has yet to pass.
  std::vector<double> weights_;
  std::vector<double> d_log_weight_;
  // By y's slot, these are the adjoint of a subject that is still at risk in x, and the further
  // adjoint of one in this slot of x.
  std::vector<double> d_at_risk_by_slot_;
  std::vector<double> d_exits_by_slot_;
  double at_risk_ = 0;
  double risk_set_epsilon_ = 0;
  double d_r_ = 0;
  double d_a_ = 0;
  std::size_t slots_done_ = 0;
};

/// The reverse pass of the sums in core/shared/event_surface.hpp, from a tape of their arithmetic.
/// A tape of the whole walk would not fit in memory. So the walk's state is saved at checkpoints,
/// and the segments between them are taped and reversed from last to first.
class EventSurfaceAdjoints {
 public:
  EventSurfaceAdjoints(const EventSurface& step, const AdjointColumns& columns)
      : step_(step),
        columns_(columns),
        view_(step.view(step.plan.starts.data(), step.plan.y_slots.data(), step.probes.data())),
        stages_(Plain(view_, nullptr, nullptr, nullptr).stages()),
        segment_length_(1 + static_cast<std::uint32_t>(std::sqrt(stages_ / 8.0))),
        d_state_(columns.adjoints(step.out).begin(), columns.adjoints(step.out).end()) {}

  void run(Workers& workers) {
    std::vector<double> column(step_.out.size);
    Plain walk(view_, columns_.values(step_.mass).data(), columns_.values(step_.self_mass).data(),
               column.data());
    std::vector<Checkpoint> saved;
    for (std::uint32_t stage = 0; stage < stages_; ++stage) {
      if (stage % segment_length_ == 0) saved.push_back({walk.progress, column});
      walk.take(stage);
    }
    for (; !saved.empty(); saved.pop_back()) {
      reverse_segment(static_cast<std::uint32_t>(saved.size() - 1) * segment_length_, saved.back());
      workers.poll();
    }
  }

 private:
  using Plain = shared::EventWalk<double, const double*, double*>;
  struct Checkpoint {
    shared::EventProgress<double> progress;
    std::vector<double> column;
  };
  /// A column whose entries go on the tape as they are read.
  struct Inputs {
    Taped operator[](std::size_t cell) const { return tape->input(values[cell], &adjoints[cell]); }

    Tape* tape;
    const double* values;
    double* adjoints;
  };

  static constexpr std::size_t kSums = 6;
  template <class Progress>
  static auto sums_of(Progress& progress) {
    return std::array{&progress.at_risk,    &progress.risk_set_epsilon,
                      &progress.concordant, &progress.discordant,
                      &progress.tied,       &progress.total};
  }

  Inputs inputs(Column column) {
    return {&tape_, columns_.values(column).data(), columns_.adjoints(column).data()};
  }

  void reverse_segment(std::uint32_t first, const Checkpoint& saved) {
    const std::size_t entries = saved.column.size();
    d_state_.resize(entries + kSums);
    std::vector<double> d_earlier_state(d_state_.size());
    std::vector<Taped> column(entries);
    shared::EventWalk<Taped, Inputs, Taped*> walk(view_, inputs(step_.mass),
                                                  inputs(step_.self_mass), column.data());
    walk.progress.probe = saved.progress.probe;
    walk.progress.rows = saved.progress.rows;
    const auto state = [&](std::size_t e) -> Taped& {
      return e < entries ? column[e] : *sums_of(walk.progress)[e - entries];
    };
    for (std::size_t e = 0; e < d_state_.size(); ++e) {
      state(e) = tape_.input(e < entries ? saved.column[e] : *sums_of(saved.progress)[e - entries],
                             &d_earlier_state[e]);
    }
    for (std::uint32_t stage = first; stage < std::min(first + segment_length_, stages_); ++stage)
      walk.take(stage);
    for (std::size_t e = 0; e < d_state_.size(); ++e) tape_.seed(state(e), d_state_[e]);
    tape_.backward();
    d_state_ = std::move(d_earlier_state);
  }

  const EventSurface& step_;
  const AdjointColumns& columns_;
  shared::EventSurfaceView view_;
  std::uint32_t stages_;
  std::uint32_t segment_length_;
  /// The adjoint of the state after the segment: the step's column, and then the walk's sums.
  std::vector<double> d_state_;
  Tape tape_;
};

}  // namespace

void add_adjoints(const Surface& step, const AdjointColumns& columns, Workers& workers) {
  SurfaceAdjoints(step, columns).run(workers);
}

void add_adjoints(const EventSurface& step, const AdjointColumns& columns, Workers& workers) {
  EventSurfaceAdjoints(step, columns).run(workers);
}

}  // namespace censtau::core
