#include "core/estimators/npmle/entry_hazards.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/model/thresholds.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// A place between times: just before one, or just after it.
using Boundary = std::pair<double, bool>;

struct Stay {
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

  /// EM's steps, and between them those of the iterative convex minorant (Pan and Chappell 1998).
  bool maximise(Workers& workers) {
    constexpr int kMostRounds = 20'000;
    for (int round = 0; round < kMostRounds; ++round) {
      workers.poll();
      const std::vector<double> drawn = pulls(steps_, false);
      gap_ = 0;
      double excess = 0;
      for (std::size_t k = 0; k < steps_.size(); ++k) {
        gap_ += steps_[k] * (exposure_[k] - drawn[k]);
        excess = std::max(excess, drawn[k] / exposure_[k] - 1);
      }
      // Scaled down until no step draws more than its exposure, the pulls solve the dual problem.
      gap_ = std::max(0.0, gap_ + excess * std::inner_product(steps_.begin(), steps_.end(),
                                                              drawn.begin(), 0.0));
      if (gap_ < 1e-9 * std::max(1.0, -log_likelihood(steps_))) return true;
      const std::vector<double> expected = pulls(steps_, true);
      std::vector<double> plain = steps_;
      for (std::size_t k = 0; k < plain.size(); ++k)
        plain[k] *= expected[k] / (exposure_[k] + expected[k] - drawn[k]);
      steps_ = std::move(plain);
      take_minorant_step();
    }
    return false;
  }

  [[nodiscard]] const std::vector<double>& steps() const { return steps_; }
  [[nodiscard]] double gap() const { return gap_; }

  [[nodiscard]] double log_likelihood(const std::vector<double>& steps) const {
    const std::vector<double> sums = cumulative(steps);
    double value = -std::inner_product(steps.begin(), steps.end(), exposure_.begin(), 0.0);
    for (const Event& event : events_)
      value += event.weight * std::log(-std::expm1(sums[event.first] - sums[event.end]));
    return value;
  }

 private:
  static std::vector<double> cumulative(const std::vector<double>& steps) {
    std::vector<double> sums(steps.size() + 1);
    std::partial_sum(steps.begin(), steps.end(), sums.begin() + 1);
    return sums;
  }

  /// The events' part of the gradient; or that plus the weight of the events that hold each step.
  [[nodiscard]] std::vector<double> pulls(const std::vector<double>& steps,
                                          bool with_weight) const {
    const std::vector<double> sums = cumulative(steps);
    std::vector<double> changes(sums.size());
    for (const Event& event : events_) {
      const double pull = event.weight * (1 / std::expm1(sums[event.end] - sums[event.first]) +
                                          (with_weight ? 1 : 0));
      changes[event.first] += pull;
      changes[event.end] -= pull;
    }
    std::partial_sum(changes.begin(), changes.end(), changes.begin());
    return changes;
  }

  // Newton's step for H with only the Hessian's diagonal, made monotone by pooling.
  void take_minorant_step() {
    const std::vector<double> sums = cumulative(steps_);
    std::vector<double> slope(sums.size());
    std::vector<double> bend(sums.size(), 1e-6);
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      slope[k] += exposure_[k];
      slope[k + 1] -= exposure_[k];
    }
    for (const Event& event : events_) {
      const double odds = 1 / std::expm1(sums[event.end] - sums[event.first]);
      slope[event.first] -= event.weight * odds;
      slope[event.end] += event.weight * odds;
      for (const std::size_t k : {event.first, event.end})
        bend[k] += event.weight * odds * (1 + odds);
    }
    struct Pool {
      double sum;
      double weight;
      std::size_t first;
    };
    std::vector<Pool> pools;
    for (std::size_t k = 0; k < sums.size(); ++k) {
      Pool own{sums[k] * bend[k] + slope[k], bend[k], k};
      for (; !pools.empty() && pools.back().sum * own.weight >= own.sum * pools.back().weight;
           pools.pop_back())
        own = {own.sum + pools.back().sum, own.weight + pools.back().weight, pools.back().first};
      pools.push_back(own);
    }
    std::vector<double> target(steps_.size());
    for (std::size_t p = 1; p < pools.size(); ++p)
      target[pools[p].first - 1] =
          pools[p].sum / pools[p].weight - pools[p - 1].sum / pools[p - 1].weight;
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
  double gap_ = 0;
};

std::vector<Stay> stays_of(const Sample& sample, TimePair pair) {
  const Times& y = sample.times[pair.y];
  std::vector<Stay> stays;
  for (std::size_t i = 0; i < sample.size; ++i) {
    const Boundary entry{sample.times[pair.x].left()[i], true};
    const bool holds_left =
        y.is_exact(i) || y.closed() || (y.moved_ends(i) & CENSTAU_LEFT_CLOSED) != 0;
    const Stay stay{entry,
                    std::max(entry, {y.stated_left(i), !holds_left}),
                    {y.stated_right(i), (y.moved_ends(i) & CENSTAU_RIGHT_STRICT) == 0},
                    sample.weight(i)};
    if (stay.from < stay.to) stays.push_back(stay);
  }
  return stays;
}

/// The hazard steps only from where an interval begins to where the next ends, or someone enters.
std::vector<std::pair<Boundary, Boundary>> places_of_steps(const std::vector<Stay>& stays) {
  std::vector<std::pair<Boundary, bool>> ends;
  for (const Stay& stay : stays)
    ends.insert(ends.end(), {{stay.entry, false}, {stay.from, true}, {stay.to, false}});
  std::ranges::sort(ends);
  std::vector<std::pair<Boundary, Boundary>> places;
  for (std::size_t e = 1; e < ends.size(); ++e) {
    if (ends[e - 1].second && !ends[e].second && ends[e].first.first < kInfinity)
      places.emplace_back(ends[e - 1].first, ends[e].first);
  }
  return places;
}

}  // namespace

Frame hazards_between_visits(const Sample& sample, TimePair pair, double start, Workers& workers) {
  const std::vector<Stay> stays = stays_of(sample, pair);
  if (stays.empty()) throw Failure(CENSTAU_INVALID_DATA, "every subject leaves as it enters");
  const auto places = places_of_steps(stays);
  const auto steps_before = [&](Boundary at) {
    return static_cast<std::size_t>(
        std::ranges::lower_bound(places, at, {}, [](const auto& own) { return own.first; }) -
        places.begin());
  };
  std::vector<double> exposure(places.size() + 1);
  std::vector<double> followed(places.size() + 1);
  std::map<std::pair<std::size_t, std::size_t>, double> intervals;
  for (const Stay& stay : stays) {
    exposure[steps_before(stay.entry)] += stay.weight;
    exposure[steps_before(stay.from)] -= stay.weight;
    if (stay.to.first == kInfinity) continue;
    intervals[{steps_before(stay.from), steps_before(stay.to)}] += stay.weight;
    followed[steps_before(stay.from)] += stay.weight;
    followed[steps_before(stay.to)] -= stay.weight;
  }
  std::partial_sum(exposure.begin(), exposure.end(), exposure.begin());
  std::partial_sum(followed.begin(), followed.end(), followed.begin());
  exposure.pop_back();
  // A step that nobody is known to pass is endless, and explains every event whose interval holds
  // it.
  std::vector<std::size_t> endless{0};
  for (std::size_t k = 0; k < places.size(); ++k)
    endless.push_back(endless.back() + (exposure[k] == 0 && followed[k] > 0 ? 1 : 0));
  std::vector<HazardSteps::Event> events;
  for (const auto& [range, weight] : intervals) {
    if (endless[range.first] == endless[range.second])
      events.push_back({range.first, range.second, weight});
  }
  std::vector<double> bounded = exposure;
  std::ranges::replace(bounded, 0.0, 1.0);
  HazardSteps fit(std::move(bounded), std::move(events));
  const bool converged = fit.maximise(workers);

  Frame frame;
  const double last_entry = std::ranges::max(stays, {}, &Stay::entry).entry.first;
  double survival = 1;
  Phrase fragile;
  for (std::size_t k = 0; k < places.size() && survival > 0; ++k) {
    const double mass = survival * (endless[k + 1] > endless[k] ? 1 : -std::expm1(-fit.steps()[k]));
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
    if (fragile.empty() && exposure[k] < thresholds::kFewAtRisk && from.first < last_entry)
      fragile = Phrase("only {:g} are known to outlive {:g}", exposure[k], to.first);
  }
  if (survival > 0) {
    frame.add({{"x_left", std::ranges::max(stays, {}, &Stay::from).from.first},
               {"x_right", kInfinity},
               {"mass", survival},
               {"survival", 0.0},
               {"at_risk", 0.0}});
  }
  frame.note("log_likelihood", fit.log_likelihood(fit.steps()));
  frame.note("optimality_gap", fit.gap());
  frame.note("first_entry", std::ranges::min(stays, {}, &Stay::entry).entry.first);
  if (!converged)
    frame.warn("not_converged",
               {"the log-likelihood may be up to {:.2g} below its maximum", fit.gap()});
  warn_of_risk_sets(frame, fragile, sample.size - stays.size());
  return frame;
}

void warn_of_risk_sets(Frame& curve, const Phrase& fragile, std::size_t never_at_risk) {
  if (!fragile.empty()) {
    curve.warn("small_risk_set", fragile + ", before all have entered",
               "the whole later curve hangs on that", "{--outliving} starts the curve later");
  }
  if (never_at_risk > 0) {
    curve.warn("subjects_omitted",
               {"subjects who leave as they enter are never at risk: {} here", never_at_risk});
  }
}

}  // namespace censtau::core
