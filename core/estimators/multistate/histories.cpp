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

/// Guesses the last scan before a death that is recorded as the end of PFS, since the data does not
/// give it. The guess comes from the intervals of the subjects who progressed between scans.
class Scans {
 public:
  Scans(const Times& pfs, const Times& overall) {
    std::vector<double> gaps;
    for (std::size_t i = 0; i < pfs.size(); ++i) {
      if (pfs.is_exact(i) || pfs.right()[i] >= overall.left()[i]) continue;
      gaps.push_back(pfs.right()[i] - std::max(0.0, pfs.left()[i]));
      if (calendar_.size() <= kMostScans) calendar_.insert(pfs.right()[i]);
    }
    gap_ = median_or(gaps, 0);
    // The scans form a common calendar only if their times are few, and each is shared by three
    // progressions on average.
    if (calendar_.size() > kMostScans || 3 * calendar_.size() > gaps.size()) calendar_.clear();
  }

  /// Returns the calendar's last scan, but at most one median gap before the death. Without a
  /// calendar, the scan is put half of that gap before it.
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

/// Visits the Gauss-Legendre nodes and weights on (0, 1). The count must be even.
template <unsigned kCount, class Visit>
void for_each_node(Visit visit) {
  using Rule = boost::math::quadrature::gauss<double, kCount>;
  for (std::size_t k = 0; k < kCount; ++k)
    visit((1 + Rule::abscissa()[k / 2] * (k % 2 == 0 ? 1 : -1)) / 2, Rule::weights()[k / 2] / 2);
}

/// Sets the units, and returns the least positive time.
double measure_times(const Times& pfs, const Times& overall, Units& units) {
  std::vector<double> exits;
  std::vector<double> waits;
  double least = kInfinity;
  for (std::size_t i = 0; i < pfs.size(); ++i) {
    const double exit = pfs.right()[i] < kInfinity ? pfs.stated_right(i) : pfs.stated_left(i);
    if (exit > 0) exits.push_back(exit);
    if (pfs.right()[i] < overall.left()[i]) waits.push_back(overall.stated_left(i) - exit);
    for (const double time : {exit, overall.stated_left(i)})
      least = time > 0 ? std::min(least, time) : least;
  }
  units.pfs = median_or(exits, 1);
  units.post_progression = median_or(waits, units.pfs);
  return least;
}

}  // namespace

Histories::Histories(const Rows& rows, const Times& pfs, const Times& overall, Deaths reading) {
  const double least = measure_times(pfs, overall, units);
  const Scans scans(pfs, overall);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::uint32_t i = rows.subject(r);
    const bool died = overall.is_exact(i);
    // The model is of log times, so a time of 0 is moved to half the least positive time.
    const auto positive = [&](double time) {
      return time > 0 ? time : std::min(least, units.pfs) / 2;
    };
    double left = pfs.is_exact(i) ? positive(pfs.left()[i]) : std::max(0.0, pfs.stated_left(i));
    double right = positive(pfs.stated_right(i));
    double last = positive(overall.stated_left(i));
    const bool unprogressed = died && right >= last;
    if (unprogressed) {
      right = last;
      left = reading == Deaths::kDirect                       ? last
             : reading == Deaths::kMayHide && pfs.is_exact(i) ? scans.last_before(last)
                                                              : left;
    } else if (!died) {
      // A subject is known to be alive at its last scan.
      last = std::max(last, right < kInfinity ? right : left);
    }
    add_subject(left, right, last, died);
    starts_.push_back(paths_.size());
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
    paths_.push_back({Path::kDiesFirst, {last, units}, 0, -std::log(last)});
  } else if (right == kInfinity) {
    paths_.push_back({Path::kProgressionFree, {last, units}, 0, 0});
  } else if (left == right) {
    add_progression(left, 1, last, died);
  }
  if (left < std::min(right, last)) integrate_progression(left, std::min(right, last), last, died);
}

void Histories::add_progression(double time, double width, double last, bool died) {
  const double wait = last - time;
  if (wait > 0) {
    paths_.push_back({died ? Path::kDiesAfter : Path::kLivesAfter,
                      {time, units},
                      std::log(wait / units.post_progression),
                      std::log(width / time / (died ? wait : 1))});
  } else if (!died) {
    paths_.push_back({Path::kProgresses, {time, units}, 0, std::log(width / time)});
  }
}

void Histories::integrate_progression(double from, double to, double last, bool died) {
  const double width = to - from;
  // The integrand is smooth on an interval that is far from both 0 and the last contact.
  if (width <= from && width <= 2 * (last - to))
    return for_each_node<4>([&](double node, double weight) {
      add_progression(from + width * node, width * weight, last, died);
    });
  // The densities can be infinite at s = 0 and at s = last. The substitution s = from + width (3
  // v^2 - 2 v^3), whose derivative vanishes at both ends, crowds the nodes there.
  for_each_node<10>([&](double node, double weight) {
    add_progression(from + width * node * node * (3 - 2 * node),
                    width * weight * 6 * node * (1 - node), last, died);
  });
}

LogLikelihood Histories::log_likelihood(std::size_t row,
                                        const IllnessDeathModel<LogLikelihood>& model) const {
  LogLikelihood total;
  for (std::size_t c = starts_[row]; c < starts_[row + 1]; ++c) {
    const auto& [end, pfs_time, log_wait, log_weight] = paths_[c];
    LogLikelihood term = end == Path::kProgressionFree
                             ? model.log_pfs_survival(pfs_time)
                             : model.log_pfs_density(pfs_time) +
                                   model.log_cause_probability(pfs_time, end == Path::kDiesFirst);
    if (end >= Path::kLivesAfter)
      term = term + model.log_post_progression(pfs_time, log_wait, end == Path::kDiesAfter);
    term = term + log_weight;
    // This is log(exp(total) + exp(term)), computed so that no tail underflows.
    total = c == starts_[row] ? term : total + softplus(term - total);
  }
  return total;
}

}  // namespace censtau::core::multistate
