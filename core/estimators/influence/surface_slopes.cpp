#include "core/estimators/influence/surface_slopes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/estimators/influence/tape.hpp"

namespace censtau::core {
namespace {

/// The slopes of shared::SurfaceWalk's sums. A weight is a product over earlier censorings, so the
/// slope by the logarithm of a factor is twice what the later pairs add to the statistic. One walk
/// finds what they all add, and a second takes it off as it goes.
class SurfaceSlopes {
 public:
  SurfaceSlopes(const Surface& step, const SlopedColumns& columns)
      : plan_(step.plan),
        mass_(columns.values(step.mass)),
        self_(columns.values(step.self_mass)),
        by_mass_(columns.slopes(step.mass)),
        by_self_(columns.slopes(step.self_mass)),
        by_sum_(columns.slopes(step.out)),
        slots_(2 * std::size_t{plan_.y_bins} + 1),
        to_come_(plan_.y_bins),
        carried_(slots_),
        by_leaving_(slots_) {}

  void run(Workers& workers) {
    walk<false>(workers);
    walk<true>(workers);
  }

 private:
  /// Those at risk in both times, with their x here, with their y here, and with both.
  struct Counts {
    double r;
    double a;
    double b;
    double c;
  };

  template <bool kSloped>
  void walk(Workers& workers) {
    waiting_.assign(slots_, 0);
    leaving_.assign(slots_, 0);
    weights_.resize(plan_.y_bins);
    at_risk_ = 0;
    for (std::size_t cell = 0; cell < mass_.size(); ++cell) {
      waiting_[plan_.y_slots[cell]] += mass_[cell];
      at_risk_ += mass_[cell];
    }
    nobody_ = at_risk_ * 0x1p-40;
    start<kSloped>();
    for (std::uint32_t slot = 0; slot <= 2 * plan_.x_bins; ++slot) {
      const std::uint32_t begin = plan_.starts[slot];
      const std::uint32_t end = plan_.starts[slot + 1];
      if (begin == end) continue;
      double a = 0;
      for (std::uint32_t c = begin; c < end; ++c) a += leaving_[plan_.y_slots[c]] = mass_[c];
      by_risk_ = by_here_ = 0;
      passed_ = 0;
      if (slot % 2 == 1) weigh_pairs<kSloped>(a, begin, end);
      if (slot % 2 == 0 && slot < 2 * plan_.x_bins) censor<kSloped>(a, plan_.y_slots[end - 1]);
      if constexpr (kSloped) reach(slots_);
      for (std::uint32_t c = begin; c < end; ++c) {
        const std::uint32_t y = plan_.y_slots[c];
        if constexpr (kSloped) by_mass_[c] += carried_[y] + by_leaving_[y];
        waiting_[y] -= mass_[c];
        leaving_[y] = 0;
      }
      at_risk_ -= a;
      if (slot % 64 == 0) workers.poll();
    }
  }

  /// Subjects in the slots of y before `end` get the slopes of the risk sets that they are in.
  void reach(std::size_t end) {
    for (; passed_ < end; ++passed_) {
      carried_[passed_] += by_risk_;
      by_leaving_[passed_] = by_here_;
    }
  }
  void take(std::size_t slot, Counts slopes) {
    reach(slot);
    carried_[slot] += (by_risk_ += slopes.r) + slopes.b;
    by_leaving_[slot] = (by_here_ += slopes.a) + slopes.c;
    passed_ = slot + 1;
  }
  [[nodiscard]] double all_to_come() const {
    return std::accumulate(to_come_.begin(), to_come_.end(), 0.0);
  }

  template <bool kSloped>
  void start() {
    by_risk_ = by_here_ = 0;
    passed_ = 0;
    double later = all_to_come();
    double weight = 1;
    double r = at_risk_;
    for (std::size_t t = 0; t < plan_.y_bins; later -= to_come_[t++]) {
      const double b = waiting_[2 * t];
      const bool lives = r - b > nobody_;
      weights_[t] = weight *= lives ? r / (r - b) : 0;
      if (kSloped && lives) take(2 * t, {later / r - later / (r - b), 0, later / (r - b), 0});
      r -= b + waiting_[2 * t + 1];
    }
    if constexpr (kSloped) reach(slots_);
  }

  template <bool kSloped>
  void censor(double a, std::uint32_t last_slot) {
    double later = kSloped ? all_to_come() : 0;
    double r = at_risk_;
    double change = r - a > nobody_ ? r / (r - a) : 0;
    if (change > 0) {
      by_risk_ = later / r - later / (r - a);
      by_here_ = later / (r - a);
    }
    const std::size_t reached = std::min<std::size_t>(last_slot / 2 + 1, plan_.y_bins);
    for (std::size_t t = 0; t < reached; later -= to_come_[t++]) {
      const double b = waiting_[2 * t];
      const double c = leaving_[2 * t];
      const double neither = (r - a) - (b - c);
      change *= neither > nobody_ ? (r - a) * (r - b) / (r * neither) : 0;
      weights_[t] *= change;
      if (kSloped && neither > nobody_) {
        const double by_x = later / (r - a);
        const double by_y = later / (r - b);
        const double by_neither = later / neither;
        take(2 * t, {by_x + by_y - later / r - by_neither, by_neither - by_x, by_neither - by_y,
                     -by_neither});
      }
      r -= b + waiting_[2 * t + 1];
      a -= c + leaving_[2 * t + 1];
    }
    for (std::size_t t = reached; t < plan_.y_bins; ++t) weights_[t] *= change;
  }

  template <bool kSloped>
  void weigh_pairs(double a, std::uint32_t begin, std::uint32_t end) {
    constexpr double kTwice = kSloped ? -2 : 2;
    const double by_score = by_sum_[shared::kSurfaceScore];
    const double by_usable = by_sum_[shared::kSurfaceUsable];
    double r = at_risk_;
    for (std::size_t t = 0; 2 * t < plan_.y_slots[end - 1]; ++t) {
      r -= waiting_[2 * t];
      a -= leaving_[2 * t];
      const double b = waiting_[2 * t + 1];
      const double c = leaving_[2 * t + 1];
      const double score = by_score * weights_[t] * weights_[t];
      const double usable = by_usable * weights_[t] * weights_[t];
      to_come_[t] +=
          kTwice * (score * (c * r - a * b) + usable * (a * b + c * (r - a - b + c / 2)));
      if constexpr (kSloped) {
        take(2 * t + 1, {(score + usable) * c, usable * (b - c) - score * b,
                         usable * (a - c) - score * a, score * r + usable * (r - a - b + c)});
      }
      r -= b;
      a -= c;
    }
    for (std::uint32_t c = begin; c < end; ++c) {
      if (plan_.y_slots[c] % 2 == 0) continue;
      const std::size_t t = plan_.y_slots[c] / 2;
      const double slope = by_sum_[shared::kSurfaceSelf] * weights_[t] * weights_[t] / 2;
      to_come_[t] += kTwice * slope * self_[c];
      if constexpr (kSloped) by_self_[c] += slope;
    }
  }

  const SurfacePlan& plan_;
  std::span<const double> mass_;
  std::span<const double> self_;
  std::span<double> by_mass_;
  std::span<double> by_self_;
  std::span<const double> by_sum_;
  std::size_t slots_;
  std::vector<double> waiting_;  // These two are by y's slot, and the next two by its bin.
  std::vector<double> leaving_;
  std::vector<double> weights_;
  std::vector<double> to_come_;     // The slope by the logarithm of the weight, from here on.
  std::vector<double> carried_;     // The slope by a subject that is still at risk in x,
  std::vector<double> by_leaving_;  // and what one in this slot of x has besides.
  double at_risk_ = 0;
  double nobody_ = 0;
  double by_risk_ = 0;
  double by_here_ = 0;
  std::size_t passed_ = 0;
};

/// The slopes of shared::EventWalk's sums, from a tape of its own arithmetic. A tape of the whole
/// walk would not fit, so the walk's state is kept between stretches, and each is taped in turn.
class EventSlopes {
 public:
  EventSlopes(const EventSurface& step, const SlopedColumns& columns)
      : step_(step),
        columns_(columns),
        view_(step.view(step.plan.starts.data(), step.plan.y_slots.data(), step.probes.data())),
        stages_(Plain(view_, nullptr, nullptr, nullptr).stages()),
        stretch_(1 + static_cast<std::uint32_t>(std::sqrt(stages_ / 8.0))),
        by_state_(columns.slopes(step.out).begin(), columns.slopes(step.out).end()) {}

  void run(Workers& workers) {
    std::vector<double> out(step_.out.size);
    Plain walk(view_, columns_.values(step_.mass).data(), columns_.values(step_.self_mass).data(),
               out.data());
    std::vector<Saved> saved;
    for (std::uint32_t stage = 0; stage < stages_; ++stage) {
      if (stage % stretch_ == 0) saved.push_back({walk.progress, out});
      walk.take(stage);
    }
    for (; !saved.empty(); saved.pop_back()) {
      pass_stretch(static_cast<std::uint32_t>(saved.size() - 1) * stretch_, saved.back());
      workers.poll();
    }
  }

 private:
  using Plain = shared::EventWalk<double, const double*, double*>;
  struct Saved {
    shared::EventProgress<double> progress;
    std::vector<double> out;
  };
  /// A column whose entries go on the tape as they are read.
  struct Inputs {
    Taped operator[](std::size_t cell) const { return tape->input(values[cell], &slopes[cell]); }

    Tape* tape;
    const double* values;
    double* slopes;
  };

  static constexpr std::size_t kSums = 6;
  template <class Progress>
  static auto sums_of(Progress& own) {
    return std::array{&own.at_risk,    &own.nobody, &own.concordant,
                      &own.discordant, &own.tied,   &own.total};
  }

  Inputs inputs(Column column) {
    return {&tape_, columns_.values(column).data(), columns_.slopes(column).data()};
  }

  void pass_stretch(std::uint32_t first, const Saved& saved) {
    const std::size_t entries = saved.out.size();
    by_state_.resize(entries + kSums);
    std::vector<double> by_earlier(by_state_.size());
    std::vector<Taped> out(entries);
    shared::EventWalk<Taped, Inputs, Taped*> walk(view_, inputs(step_.mass),
                                                  inputs(step_.self_mass), out.data());
    walk.progress.probe = saved.progress.probe;
    walk.progress.rows = saved.progress.rows;
    const auto state = [&](std::size_t e) -> Taped& {
      return e < entries ? out[e] : *sums_of(walk.progress)[e - entries];
    };
    for (std::size_t e = 0; e < by_state_.size(); ++e) {
      state(e) = tape_.input(e < entries ? saved.out[e] : *sums_of(saved.progress)[e - entries],
                             &by_earlier[e]);
    }
    for (std::uint32_t stage = first; stage < std::min(first + stretch_, stages_); ++stage)
      walk.take(stage);
    for (std::size_t e = 0; e < by_state_.size(); ++e) tape_.seed(state(e), by_state_[e]);
    tape_.unwind();
    by_state_ = std::move(by_earlier);
  }

  const EventSurface& step_;
  const SlopedColumns& columns_;
  shared::EventSurfaceView view_;
  std::uint32_t stages_;
  std::uint32_t stretch_;
  std::vector<double> by_state_;  // After the stretch: the step's column, then the walk's sums.
  Tape tape_;
};

}  // namespace

void pass_back(const Surface& step, const SlopedColumns& columns, Workers& workers) {
  SurfaceSlopes(step, columns).run(workers);
}

void pass_back(const EventSurface& step, const SlopedColumns& columns, Workers& workers) {
  EventSlopes(step, columns).run(workers);
}

}  // namespace censtau::core
