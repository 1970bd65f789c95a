#include "core/estimators/simulation/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/data/times.hpp"

namespace censtau::core {
namespace {

/// A running mean and its Monte Carlo standard error, by Welford's recurrence. It skips NaN.
class Average {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    const double change = value - mean_;
    mean_ += change / ++count_;
    squares_ += change * (value - mean_);
  }
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : kUndefined; }
  [[nodiscard]] double sd() const {
    return count_ > 1 ? std::sqrt(squares_ / (count_ - 1)) : kUndefined;
  }
  [[nodiscard]] double error() const { return sd() / std::sqrt(count_); }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// The distinct words of semicolon-separated lists, in alphabetical order.
std::string tally(std::span<const std::string> lists, const char* separator, bool with_counts) {
  std::map<std::string, std::size_t> counts;
  for (const std::string& list : lists) {
    for (std::size_t begin = 0, end = 0; begin < list.size(); begin = end + 1) {
      end = std::min(list.find(';', begin), list.size());
      ++counts[list.substr(begin, end - begin)];
    }
  }
  std::string text;
  for (const auto& [word, count] : counts)
    text +=
        (text.empty() ? "" : separator) + (with_counts ? fmt::format("{} {}", word, count) : word);
  return text;
}

}  // namespace

Frame summarise_runs(const Runs& runs, double truth, double alpha) {
  Average errors, squared_errors, ses, covered, rejected;
  double largest_se = kUndefined;
  for (std::size_t r = 0; r < runs.estimate.size(); ++r) {
    errors.add(runs.estimate[r] - truth);
    squared_errors.add(std::pow(runs.estimate[r] - truth, 2));
    ses.add(runs.se[r]);
    largest_se = std::fmax(largest_se, runs.se[r]);
    if (!std::isnan(runs.ci_low[r]))
      covered.add(runs.ci_low[r] <= truth && truth <= runs.ci_high[r] ? 1 : 0);
    if (!std::isnan(runs.p_value[r])) rejected.add(runs.p_value[r] < alpha ? 1 : 0);
  }
  const auto total = static_cast<double>(runs.estimate.size());
  Frame frame;
  frame.add({{"method", tally(runs.method, "/", false)},
             {"runs", total},
             {"undefined", total - errors.count()},
             {"truth", truth},
             {"mean", truth + errors.mean()},
             {"bias", errors.mean()},
             {"bias_mc", errors.error()},
             {"sd", errors.sd()},
             {"sd_mc", errors.sd() / std::sqrt(2 * (errors.count() - 1))},
             {"mean_se", ses.mean()},
             {"mean_se_mc", ses.error()},
             {"mse", squared_errors.mean()},
             {"mse_mc", squared_errors.error()},
             {"coverage", covered.mean()},
             {"coverage_mc", covered.error()},
             {"rejection", rejected.mean()},
             {"rejection_mc", rejected.error()},
             {"warned", tally(runs.warnings, "; ", true)},
             {"largest_se", largest_se}});
  if (covered.count() < total && ses.count() + total - errors.count() > 0) {
    frame.warn("undefined_runs", {"{} of {} runs gave no interval", total - covered.count(), total},
               {}, "each figure is over the runs that have it");
  }
  return frame;
}

}  // namespace censtau::core
