#include "core/inference/rounded_times.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <set>

#include "core/data/key_sort.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {

void warn_if_rounded(Findings& findings, const Times& time, const Frequencies& frequencies) {
  const std::size_t subjects = frequencies.subjects(time.size());
  if (time.closed() || 2 * frequencies.censoring(time).exact <= subjects) return;
  std::set<double> distinct;
  for (std::size_t i = 0; i < time.size() && distinct.size() < thresholds::kFewDistinctValues;
       ++i) {
    if (time.is_exact(i)) distinct.insert(time.left()[i]);
  }
  if (distinct.size() >= thresholds::kFewDistinctValues || 3 * distinct.size() >= subjects) return;
  findings.warn("discrete_times",
                {"{:time} takes only {} values, which no smooth density describes", time.name(),
                 distinct.size()},
                {},
                "if they are rounded, give each as the interval that it stands for, as in "
                "low..high with a column high that is one unit later");
}

// The bias, in standard errors, is about proportional to the share of the events' risk sets that
// entered at the event's own value, times the root of the number of events.
bool ties_bias_tau(const Times& entry, const Times& exit, const Frequencies& frequencies) {
  const auto n = static_cast<std::uint32_t>(entry.size());
  const SortedItems moments = sort_by_key(2 * std::size_t{n}, [&](std::uint32_t m) {
    return ordered_key(m < n ? entry.stated_left(m) : exit.stated_left(m - n));
  });
  double at_risk = 0;
  double pairs = 0;
  double tied_pairs = 0;
  for (std::size_t begin = 0, end = 0; begin < moments.size(); begin = end) {
    double entries = 0;
    double events = 0;
    double exits = 0;
    for (; end == begin || (end < moments.size() && moments.repeats(end)); ++end) {
      const std::uint32_t m = moments.item(end);
      const double subjects = frequencies.as_weight(m < n ? m : m - n);
      (m < n ? entries : exits) += subjects;
      events += m >= n && exit.is_exact(m - n) ? subjects : 0;
    }
    pairs += events * (at_risk + entries);
    tied_pairs += events * entries;
    at_risk += entries - exits;
  }
  return tied_pairs * std::sqrt(static_cast<double>(frequencies.censoring(exit).exact)) >
         thresholds::kMostTiesWithEntry * pairs;
}

// This is Rayleigh's test at each trial period. Let R be the mean resultant length of the times'
// phases. R is 1 if all the times are a whole number of periods apart, and n R^2 is about unit
// exponential if the phases are uniform. A smooth distribution has a small R at any period shorter
// than its spread.
void warn_if_dated_at_scans(Findings& findings, const Times& progression, const Times& death) {
  constexpr std::size_t kEnough = 2000;
  std::vector<double> times;
  for (std::size_t i = 0; i < progression.size(); ++i) {
    if (progression.is_exact(i) && progression.left()[i] < death.stated_left(i))
      times.push_back(progression.left()[i]);
  }
  const std::size_t n = times.size();
  if (n < thresholds::kLeastToShowAnOrder) return;
  std::ranges::sort(times);
  const double median = times[n / 2];
  const double span = times[n * 9 / 10] - times.front();
  const double longest = std::min(median, span / 2);
  if (!(longest > 0) || span > 100 * median) return;
  const std::size_t stride = 1 + n / kEnough;
  double strongest = 0;
  double period = 0;
  for (double step = 0; step < 8 * span * (thresholds::kMostScansToMedian / median - 1 / longest);
       ++step) {
    const double frequency = 1 / longest + step / (8 * span);
    std::complex<double> resultant = 0;
    double count = 0;
    for (std::size_t i = 0; i < n; i += stride, ++count)
      resultant += std::polar(1.0, 2 * std::numbers::pi * frequency * times[i]);
    const double length = std::abs(resultant) / count;
    // Times that bunch at a period also bunch at its half, so a much shorter period must be clearly
    // stronger to replace a longer one.
    if (length > (period > 0 && frequency * period > 1.5 ? 1.2 : 1) * strongest) {
      strongest = length;
      period = 1 / frequency;
    }
  }
  if (strongest < thresholds::kBunchedResultant ||
      static_cast<double>(n) * strongest * strongest < thresholds::kRayleighOfBunching)
    return;
  findings.warn("dated_at_scans",
                {"the progressions in {:time} bunch about every {:.2g}, as if each were dated at "
                 "the scan that found it",
                 progression.name(), period},
                "tau may be too large",
                "give each as the interval from the last clear scan to that one");
}

}  // namespace censtau::core
