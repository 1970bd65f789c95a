#include "core/estimators/npmle/entry_hazards.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/estimators/npmle/solver_progress.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// A place between times: just before one, or just after it.
using Boundary = std::pair<double, bool>;

/// A subject's entry T, and the interval from L to R that holds its event.
struct FollowUp {
  Boundary entry;
  Boundary from;
  Boundary to;
  double weight;
};

/// The steps of H, of which an event's interval holds `first` to `end - 1`.
class HazardSteps {
 public:
  struct Event {
    std::size_t first;
    std::size_t end;
    double weight;
  };

  /// `exposure` is the weight known to have passed each step without an event.
  HazardSteps(std::vector<double> exposure, std::vector<Event> events)
      : exposure_(std::move(exposure)),
        events_(std::move(events)),
        steps_(exposure_.size(), 1 / static_cast<double>(exposure_.size() + 1)) {}

  /// Alternates EM with the iterative convex minorant algorithm (Pan and Chappell 1998), and
  /// returns whether the duality gap fell below 1e-9 of the log-likelihood.
  bool maximise(SolverProgress& progress) {
    constexpr int kMostRounds = 20'000;
    for (int round = 0; round < kMostRounds; ++round) {
      const std::vector<double> event_part = event_gradient(steps_, false);
      optimality_gap_ = 0;
      double excess = 0;
      for (std::size_t k = 0; k < steps_.size(); ++k) {
        optimality_gap_ += steps_[k] * (exposure_[k] - event_part[k]);
        excess = std::max(excess, event_part[k] / exposure_[k] - 1);
      }
      // The events' terms of the gradient, scaled down until no step's sum exceeds its exposure,
      // are feasible for the dual problem. That bounds the distance to the maximum.
      optimality_gap_ =
          std::max(0.0, optimality_gap_ + excess * std::inner_product(steps_.begin(), steps_.end(),
                                                                      event_part.begin(), 0.0));
      const double tolerance = 1e-9 * std::max(1.0, -log_likelihood(steps_));
      if (optimality_gap_ < tolerance) return true;
      progress.end_round(optimality_gap_, tolerance);
      const std::vector<double> expected = event_gradient(steps_, true);
      std::vector<double> em_steps = steps_;
      for (std::size_t k = 0; k < em_steps.size(); ++k)
        em_steps[k] *= expected[k] / (exposure_[k] + expected[k] - event_part[k]);
      steps_ = std::move(em_steps);
      take_minorant_step();
    }
    return false;
  }

  [[nodiscard]] const std::vector<double>& steps() const { return steps_; }
  [[nodiscard]] double optimality_gap() const { return optimality_gap_; }

  [[nodiscard]] double log_likelihood(const std::vector<double>& steps) const {
    const std::vector<double> cumulative_hazard = cumulative(steps);
    double value = -std::inner_product(steps.begin(), steps.end(), exposure_.begin(), 0.0);
    for (const Event& event : events_)
      value += event.weight *
               std::log(-std::expm1(cumulative_hazard[event.first] - cumulative_hazard[event.end]));
    return value;
  }

 private:
  static std::vector<double> cumulative(const std::vector<double>& steps) {
    std::vector<double> cumulative_hazard(steps.size() + 1);
    std::partial_sum(steps.begin(), steps.end(), cumulative_hazard.begin() + 1);
    return cumulative_hazard;
  }

  /// For each step, sums w / (exp(H(R) - H(L)) - 1) over the events whose intervals hold it. The
  /// gradient is this less the exposure. `with_weight` adds each event's w, as EM needs.
  [[nodiscard]] std::vector<double> event_gradient(const std::vector<double>& steps,
                                                   bool with_weight) const {
    const std::vector<double> cumulative_hazard = cumulative(steps);
    std::vector<double> changes(cumulative_hazard.size());
    for (const Event& event : events_) {
      const double term =
          event.weight *
          (1 / std::expm1(cumulative_hazard[event.end] - cumulative_hazard[event.first]) +
           (with_weight ? 1 : 0));
      changes[event.first] += term;
      changes[event.end] -= term;
    }
    std::partial_sum(changes.begin(), changes.end(), changes.begin());
    return changes;
  }

  // This is Newton's step for H with only the Hessian's diagonal, made monotone by pooling adjacent
  // violators, and then halved until the likelihood rises.
  void take_minorant_step() {
    const std::vector<double> cumulative_hazard = cumulative(steps_);
    std::vector<double> gradient(cumulative_hazard.size());
    std::vector<double> information(cumulative_hazard.size(), 1e-6);
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      gradient[k] += exposure_[k];
      gradient[k + 1] -= exposure_[k];
    }
    for (const Event& event : events_) {
      const double odds =
          1 / std::expm1(cumulative_hazard[event.end] - cumulative_hazard[event.first]);
      gradient[event.first] -= event.weight * odds;
      gradient[event.end] += event.weight * odds;
      for (const std::size_t k : {event.first, event.end})
        information[k] += event.weight * odds * (1 + odds);
    }
    struct Block {
      double sum;
      double weight;
      std::size_t first;
    };
    std::vector<Block> blocks;
    for (std::size_t k = 0; k < cumulative_hazard.size(); ++k) {
      Block block{cumulative_hazard[k] * information[k] + gradient[k], information[k], k};
      for (;
           !blocks.empty() && blocks.back().sum * block.weight >= block.sum * blocks.back().weight;
           blocks.pop_back())
        block = {block.sum + blocks.back().sum, block.weight + blocks.back().weight,
                 blocks.back().first};
      blocks.push_back(block);
    }
    std::vector<double> target(steps_.size());
    for (std::size_t p = 1; p < blocks.size(); ++p)
      target[blocks[p].first - 1] =
          blocks[p].sum / blocks[p].weight - blocks[p - 1].sum / blocks[p - 1].weight;
    const double before = log_likelihood(steps_);
    for (int halving = 0; halving < 20; ++halving) {
      if (log_likelihood(target) > before) {
        steps_ = std::move(target);
        return;
      }
      for (std::size_t k = 0; k < target.size(); ++k) target[k] = (target[k] + steps_[k]) / 2;
    }
  }

  std::vector<double> exposure_;
  std::vector<Event> events_;
  std::vector<double> steps_;
  double optimality_gap_ = 0;
};

std::vector<FollowUp> follow_up_of(const Sample& sample, TimePair pair) {
  const Times& y = sample.times[pair.y];
  std::vector<FollowUp> subjects;
  for (std::size_t i = 0; i < sample.size; ++i) {
    const Boundary entry{sample.times[pair.x].left()[i], true};
    const bool holds_left =
        y.is_exact(i) || y.closed() || (y.moved_ends(i) & CENSTAU_LEFT_CLOSED) != 0;
    const FollowUp subject{entry,
                           std::max(entry, {y.stated_left(i), !holds_left}),
                           {y.stated_right(i), (y.moved_ends(i) & CENSTAU_RIGHT_STRICT) == 0},
                           sample.weight(i)};
    if (subject.from < subject.to) subjects.push_back(subject);
  }
  return subjects;
}

/// Returns the intervals in which H can step: from an L to the R or entry time that directly
/// follows it (Frydman 1994).
std::vector<std::pair<Boundary, Boundary>> places_of_steps(const std::vector<FollowUp>& subjects) {
  std::vector<std::pair<Boundary, bool>> ends;
  for (const FollowUp& subject : subjects)
    ends.insert(ends.end(), {{subject.entry, false}, {subject.from, true}, {subject.to, false}});
  std::ranges::sort(ends);
  std::vector<std::pair<Boundary, Boundary>> places;
  for (std::size_t e = 1; e < ends.size(); ++e) {
    if (ends[e - 1].second && !ends[e].second && ends[e].first.first < kInfinity)
      places.emplace_back(ends[e - 1].first, ends[e].first);
  }
  return places;
}

}  // namespace

Frame interval_censored_with_entry(const Sample& sample, TimePair pair, double start,
                                   Workers& workers, double share) {
  const std::vector<FollowUp> subjects = follow_up_of(sample, pair);
  if (subjects.empty()) throw Failure(CENSTAU_INVALID_DATA, "every subject leaves as it enters");
  const auto places = places_of_steps(subjects);
  const auto steps_before = [&](Boundary boundary) {
    return static_cast<std::size_t>(
        std::ranges::lower_bound(places, boundary, {},
                                 [](const auto& place) { return place.first; }) -
        places.begin());
  };
  std::vector<double> exposure(places.size() + 1);
  std::vector<double> event_weight(places.size() + 1);
  std::map<std::pair<std::size_t, std::size_t>, double> intervals;
  for (const FollowUp& subject : subjects) {
    exposure[steps_before(subject.entry)] += subject.weight;
    exposure[steps_before(subject.from)] -= subject.weight;
    if (subject.to.first == kInfinity) continue;
    intervals[{steps_before(subject.from), steps_before(subject.to)}] += subject.weight;
    event_weight[steps_before(subject.from)] += subject.weight;
    event_weight[steps_before(subject.to)] -= subject.weight;
  }
  std::partial_sum(exposure.begin(), exposure.end(), exposure.begin());
  std::partial_sum(event_weight.begin(), event_weight.end(), event_weight.begin());
  exposure.pop_back();
  // A step that nobody is known to survive is infinite, and gives probability 1 to every event
  // whose interval holds it. Those events are left out of the fit.
  std::vector<std::size_t> infinite_before{0};
  for (std::size_t k = 0; k < places.size(); ++k)
    infinite_before.push_back(infinite_before.back() +
                              (exposure[k] == 0 && event_weight[k] > 0 ? 1 : 0));
  std::vector<HazardSteps::Event> events;
  for (const auto& [range, weight] : intervals) {
    if (infinite_before[range.first] == infinite_before[range.second])
      events.push_back({range.first, range.second, weight});
  }
  std::vector<double> positive_exposure = exposure;
  std::ranges::replace(positive_exposure, 0.0, 1.0);
  HazardSteps fit(std::move(positive_exposure), std::move(events));
  SolverProgress progress(workers, share, 300);
  const bool converged = fit.maximise(progress);
  progress.finish();

  Frame frame;
  const double last_entry = std::ranges::max(subjects, {}, &FollowUp::entry).entry.first;
  double survival = 1;
  Phrase small_risk_set;
  for (std::size_t k = 0; k < places.size() && survival > 0; ++k) {
    const double mass =
        survival * (infinite_before[k + 1] > infinite_before[k] ? 1 : -std::expm1(-fit.steps()[k]));
    const auto& [from, to] = places[k];
    if (mass < 1e-9 * survival || to.first <= start) continue;
    survival -= mass;
    // Those who are known to fail at this step were at risk of it, as are those known to outlive
    // it.
    const auto failing = intervals.find({k, k + 1});
    const double at_risk = exposure[k] + (failing != intervals.end() ? failing->second : 0);
    frame.add({{"x_left", from.first},
               {"x_right", to.first},
               {"mass", mass},
               {"survival", survival},
               {"at_risk", at_risk}});
    if (small_risk_set.empty() && exposure[k] < thresholds::kFewAtRisk && from.first < last_entry)
      small_risk_set = Phrase("only {:g} are known to outlive {:g}", exposure[k], to.first);
  }
  if (survival > 0) {
    frame.add({{"x_left", std::ranges::max(subjects, {}, &FollowUp::from).from.first},
               {"x_right", kInfinity},
               {"mass", survival},
               {"survival", 0.0},
               {"at_risk", 0.0}});
  }
  frame.note("log_likelihood", fit.log_likelihood(fit.steps()));
  frame.note("optimality_gap", fit.optimality_gap());
  frame.note("first_entry", std::ranges::min(subjects, {}, &FollowUp::entry).entry.first);
  if (!converged)
    frame.warn("not_converged",
               {"the log-likelihood may be up to {:.2g} below its maximum", fit.optimality_gap()});
  warn_of_risk_sets(frame, small_risk_set, sample.size - subjects.size());
  return frame;
}

void warn_of_risk_sets(Frame& curve, const Phrase& small_risk_set, std::size_t never_at_risk) {
  if (!small_risk_set.empty()) {
    curve.warn("small_risk_set", small_risk_set + ", before all have entered",
               "all the later curve depends on that risk set",
               "{--outliving} starts the curve later");
  }
  if (never_at_risk > 0) {
    curve.warn("subjects_omitted",
               {"subjects who leave as they enter are never at risk: {} here", never_at_risk});
  }
}

}  // namespace censtau::core
