#include "core/estimators/multistate/histories.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <set>

#include "core/model/thresholds.hpp"

namespace censtau::core::multistate {
namespace {

double median_or(std::vector<double> values, double otherwise) {
  if (values.empty()) return otherwise;
  std::nth_element(values.begin(), values.begin() + std::ssize(values) / 2, values.end());
  return values[values.size() / 2];
}

/// Where a death stands for progression-free survival, the file does not say when the last scan
/// was.
class Scans {
 public:
  Scans(const Times& free, const Times& overall) {
    std::vector<double> gaps;
    for (std::size_t i = 0; i < free.size(); ++i) {
      if (free.is_exact(i) || free.right()[i] >= overall.left()[i]) continue;
      gaps.push_back(free.right()[i] - std::max(0.0, free.left()[i]));
      if (calendar_.size() <= kMostScans) calendar_.insert(free.right()[i]);
    }
    gap_ = median_or(gaps, 0);
    if (calendar_.size() > kMostScans || 3 * calendar_.size() > gaps.size()) calendar_.clear();
  }

  /// By the calendar that the others keep; otherwise half of their usual gap before.
  [[nodiscard]] double last_before(double death) const {
    if (calendar_.empty()) return std::max(0.0, death - gap_ / 2);
    const auto next = calendar_.lower_bound(death);
    return std::max(next == calendar_.begin() ? 0 : *std::prev(next), death - gap_);
  }

 private:
  static constexpr std::size_t kMostScans = 5 * thresholds::kMostVisitsOfACalendar;
  std::set<double> calendar_;
  double gap_;
};

/// Gauss and Legendre's nodes and weights over 0 to 1, for an even count.
template <unsigned kCount, class Visit>
void for_each_node(Visit visit) {
  using Rule = boost::math::quadrature::gauss<double, kCount>;
  for (std::size_t k = 0; k < kCount; ++k)
    visit((1 + Rule::abscissa()[k / 2] * (k % 2 == 0 ? 1 : -1)) / 2, Rule::weights()[k / 2] / 2);
}

/// Sets the units, and returns the least positive time.
double measure_times(const Times& free, const Times& overall, Units& units) {
  std::vector<double> exits;
  std::vector<double> waits;
  double least = kInfinity;
  for (std::size_t i = 0; i < free.size(); ++i) {
    const double exit = free.right()[i] < kInfinity ? free.stated_right(i) : free.stated_left(i);
    if (exit > 0) exits.push_back(exit);
    if (free.right()[i] < overall.left()[i]) waits.push_back(overall.stated_left(i) - exit);
    for (const double time : {exit, overall.stated_left(i)})
      least = time > 0 ? std::min(least, time) : least;
  }
  units.free = median_or(exits, 1);
  units.after = median_or(waits, units.free);
  return least;
}

}  // namespace

Histories::Histories(const Rows& rows, const Times& free, const Times& overall, Deaths reading) {
  const double least = measure_times(free, overall, units);
  const Scans scans(free, overall);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::uint32_t i = rows.subject(r);
    const bool died = overall.is_exact(i);
    // An event on the first day is taken to come halfway to the next time that there is.
    const auto positive = [&](double time) {
      return time > 0 ? time : std::min(least, units.free) / 2;
    };
    double left = free.is_exact(i) ? positive(free.left()[i]) : std::max(0.0, free.stated_left(i));
    double right = positive(free.stated_right(i));
    double last = positive(overall.stated_left(i));
    const bool unprogressed = died && right >= last;
    if (unprogressed) {
      right = last;
      left = reading == Deaths::kDirect                        ? last
             : reading == Deaths::kMayHide && free.is_exact(i) ? scans.last_before(last)
                                                               : left;
    } else if (!died) {
      // Whoever is scanned is alive.
      last = std::max(last, right < kInfinity ? right : left);
    }
    add_subject(left, right, last, died);
    starts_.push_back(courses_.size());
    const std::size_t count = rows.starts[r + 1] - rows.starts[r];
    if (unprogressed) {
      (left < right ? open_deaths : direct_deaths) += count;
    } else if (right < kInfinity) {
      progressions += count;
      deaths_after += died ? count : 0;
    }
  }
}

void Histories::add_subject(double left, double right, double last, bool died) {
  if (died && right == last) {
    courses_.push_back({Course::kDiesFirst, {last, units}, 0, -std::log(last)});
  } else if (right == kInfinity) {
    courses_.push_back({Course::kStillFree, {last, units}, 0, 0});
  } else if (left == right) {
    add_progression(left, 1, last, died);
  }
  if (left < std::min(right, last)) add_progressions(left, std::min(right, last), last, died);
}

void Histories::add_progression(double at, double width, double last, bool died) {
  const double wait = last - at;
  if (wait > 0) {
    courses_.push_back({died ? Course::kDiesAfter : Course::kLivesAfter,
                        {at, units},
                        std::log(wait / units.after),
                        std::log(width / at / (died ? wait : 1))});
  } else if (!died) {
    courses_.push_back({Course::kProgresses, {at, units}, 0, std::log(width / at)});
  }
}

void Histories::add_progressions(double from, double to, double last, bool died) {
  const double width = to - from;
  if (width <= from && width <= 2 * (last - to))
    return for_each_node<4>([&](double node, double weight) {
      add_progression(from + width * node, width * weight, last, died);
    });
  // Either density can be infinite where its wait begins, so these nodes crowd towards both ends.
  for_each_node<10>([&](double node, double weight) {
    add_progression(from + width * node * node * (3 - 2 * node),
                    width * weight * 6 * node * (1 - node), last, died);
  });
}

Scored Histories::log_likelihood(std::size_t row, const Laws<Scored>& laws) const {
  Scored total;
  for (std::size_t c = starts_[row]; c < starts_[row + 1]; ++c) {
    const auto& [end, onset, log_wait, log_weight] = courses_[c];
    Scored own = end == Course::kStillFree ? laws.log_free(onset)
                                           : laws.log_exit_density(onset) +
                                                 laws.log_share(onset, end == Course::kDiesFirst);
    if (end >= Course::kLivesAfter)
      own = own + laws.log_after(onset, log_wait, end == Course::kDiesAfter);
    own = own + log_weight;
    // Summed as logarithms, so that no tail underflows.
    total = c == starts_[row] ? own : total + softplus(own - total);
  }
  return total;
}

}  // namespace censtau::core::multistate
