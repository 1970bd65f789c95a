#include "core/estimators/simulation/generator.hpp"

#include <algorithm>

#include "core/data/times.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {

Generator::Generator(const Scenario& scenario)
    : scenario_(scenario), copula_(scenario.copula, scenario.tau) {
  if (scenario.censored == 0) return;
  // The drop-out rate solves mean(1 - exp(-rate y)) = the censored share, on a pilot sample that no
  // seed changes. Under truncation y is counted from entry.
  constexpr std::uint64_t kPilot = 20'000;
  std::vector<double> waits;
  for (std::uint64_t i = 0; i < kPilot; ++i) {
    RandomStream random(0, shared::Purpose::kSimulation, shared::kObservedReplicate, i);
    const Events events = draw_events(random);
    waits.push_back(events.y - (scenario.design == CENSTAU_DESIGN_TRUNCATED ? events.x : 0));
  }
  drop_out_rate_ = std::exp(bisect(-30, 30, [&](double log_rate) {
    double share = 0;
    const double rate = std::exp(log_rate);
    for (const double wait : waits) share -= std::expm1(-rate * wait) / kPilot;
    return share - scenario.censored;
  }));
}

Generator::Events Generator::draw_events(RandomStream& random) const {
  const auto margins = scenario_.margins;
  for (int attempt = 0; attempt < 100'000; ++attempt) {
    const auto [u, v] = copula_.draw(random);
    Events events{time_surviving(margins, u), scenario_.y_factor * time_surviving(margins, v), 0,
                  0};
    if (scenario_.effect != 0) {
      events.treated = random.below(2);
      events.score = random.normal();
      const double ratio = std::exp(scenario_.effect * (events.treated + events.score));
      events.x *= ratio;
      events.y *= ratio;
    }
    if (scenario_.design == CENSTAU_DESIGN_SERIAL) events.y += events.x;
    if (scenario_.design == CENSTAU_DESIGN_ILLNESS_DEATH)
      events.y = events.x + (random.uniform() < scenario_.die_first ? 0 : events.y);
    if (scenario_.design != CENSTAU_DESIGN_TRUNCATED || events.x <= events.y) return events;
  }
  throw Failure(CENSTAU_INVALID_ARGUMENT,
                "in this scenario almost no subject enters before its event");
}

double Generator::drop_out_at(double wait, double share_of_follow_up) const {
  const double end = share_of_follow_up * scenario_.follow_up;
  return std::min(drop_out_rate_ > 0 ? wait / drop_out_rate_ : kInfinity,
                  end > 0 ? end : kInfinity);
}

std::pair<double, double> Generator::draw_drop_outs(RandomStream& random) const {
  const auto draw = [&] {
    const double wait = random.exponential();
    return drop_out_at(wait, random.uniform());
  };
  if (scenario_.censoring == CENSTAU_CENSORING_GENERAL) {
    const auto [x_wait, y_wait] = drop_out_copula_.draw(random);
    const auto [x_share, y_share] = drop_out_copula_.draw(random);
    return {drop_out_at(-std::log(x_wait), x_share), drop_out_at(-std::log(y_wait), y_share)};
  }
  const double y_end = draw();
  return {scenario_.censoring == CENSTAU_CENSORING_INDEPENDENT ? draw() : y_end, y_end};
}

std::pair<double, double> Generator::observe_on_calendar(double time, double drop_out, double left,
                                                         RandomStream visits) const {
  for (const double& visit : scenario_.calendar) {
    // Everyone comes to the first visit.
    const bool first = &visit == scenario_.calendar.data();
    if (!first && (visits.uniform() < scenario_.missed || visit > drop_out)) continue;
    if (time <= visit) return {left, visit};
    left = visit;
  }
  return {left, kInfinity};
}

std::pair<double, double> Generator::observe(double time, double drop_out,
                                             RandomStream visits) const {
  constexpr std::uint64_t kMostVisits = 100'000;
  const double before_all = scenario_.design == CENSTAU_DESIGN_PARALLEL ? -kInfinity : 0;
  if (scenario_.single_visit > 0) {
    const double visit = scenario_.single_visit * visits.uniform();
    return time <= visit ? std::pair(before_all, visit) : std::pair(visit, kInfinity);
  }
  if (!scenario_.calendar.empty()) return observe_on_calendar(time, drop_out, before_all, visits);
  if (!scenario_.limits.empty()) {
    const double limit =
        scenario_.limits[visits.below(static_cast<std::uint32_t>(scenario_.limits.size()))];
    if (time < limit) return {-kInfinity, limit};
    drop_out = std::max(drop_out, limit);
  }
  if (scenario_.visit_gap == 0)
    return time <= drop_out ? std::pair(time, time) : std::pair(drop_out, kInfinity);
  // Everyone comes to the first visit.
  double right = (scenario_.first_visit > 0 ? scenario_.first_visit : scenario_.visit_gap) *
                 (0.5 + visits.uniform());
  double left = before_all;
  for (std::uint64_t attended = 1; time > right; ++attended) {
    left = right;
    right += scenario_.visit_gap * (0.5 + visits.uniform());
    if (right > drop_out || attended == scenario_.visits || attended == kMostVisits)
      return {left, kInfinity};
  }
  return {left, right};
}

std::tuple<double, double, double, double> Generator::observe_trial(const Events& events,
                                                                    double drop_out,
                                                                    RandomStream visits) const {
  const double last = std::min(events.y, drop_out);
  const bool died = events.y <= drop_out;
  auto [left, right] = observe(events.x, last, visits);
  // Nobody is scanned after leaving, so a death may hide a progression since the last scan.
  if (right > last) right = died ? last : kInfinity;
  if (left > last) left = 0;
  return {left, right, last, died ? last : kInfinity};
}

Frame Generator::cohort(std::uint64_t run) const {
  require_runs(run, 1);
  const int design = scenario_.design;
  std::array<std::vector<double>, 6> columns;
  require_memory(static_cast<double>(2 * columns.size() * sizeof(double) * scenario_.subjects),
                 std::to_string(scenario_.subjects) + " subjects");
  for (std::uint64_t i = 0; i < scenario_.subjects; ++i) {
    RandomStream random(scenario_.seed, shared::Purpose::kSimulation, run, 2 * i);
    const Events events = draw_events(random);
    auto [x_end, y_end] = draw_drop_outs(random);
    if (scenario_.closing > 0) {
      const double closes = scenario_.closing - scenario_.accrual * random.uniform();
      x_end = std::min(x_end, closes);
      y_end = std::min(y_end, closes);
    }
    if (design == CENSTAU_DESIGN_TRUNCATED) x_end = y_end += events.x;
    if (scenario_.lost_early > 0 && random.uniform() < scenario_.lost_early) {
      double& end = random.below(2) == 0 ? x_end : y_end;
      end *= random.uniform();
    }
    const bool separate_visits = scenario_.censoring == CENSTAU_CENSORING_INDEPENDENT;
    if (design == CENSTAU_DESIGN_SEMICOMPETING) x_end = std::min(x_end, events.y);
    const RandomStream visits(scenario_.seed, shared::Purpose::kSimulation, run, 2 * i + 1);
    const auto [x_left, x_right, y_left, y_right] =
        design == CENSTAU_DESIGN_ILLNESS_DEATH
            ? observe_trial(events, y_end, visits)
            : std::tuple_cat(observe(events.x, x_end, separate_visits ? random : visits),
                             observe(events.y, y_end, visits));
    std::size_t c = 0;
    for (const double value : {x_left, x_right, y_left, y_right, events.treated, events.score}) {
      if (c < 4 || scenario_.effect != 0) columns[c++].push_back(value);
    }
  }
  Frame frame;
  std::size_t c = 0;
  for (const char* name : {"x_left", "x_right", "y_left", "y_right", "treated", "score"}) {
    if (!columns[c].empty()) frame.column(name).numbers = std::move(columns[c]);
    ++c;
  }
  return frame;
}

}  // namespace censtau::core
