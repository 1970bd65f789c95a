#include "core/estimators/copula/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/copula/options.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core::copula {
namespace {

constexpr std::size_t kOfDependence = 2;

/// Names a pair of covariates by their common ending: eye1_severity and eye2_severity give
/// severity.
std::string paired_name(const std::string& x, const std::string& y) {
  const auto common = static_cast<std::size_t>(
      std::mismatch(x.rbegin(), x.rend(), y.rbegin(), y.rend()).first - x.rbegin());
  const std::size_t mark = x.find_first_of("_. ", x.size() - common);
  return x == y ? x : mark < x.size() - 1 ? x.substr(mark + 1) : x + "/" + y;
}

/// Sets the mean and standard deviation over all the regressor's covariates, by Welford's
/// recurrence.
void standardise(Regressor& regressor, const Subjects& subjects) {
  double count = 0;
  double squares = 0;
  for (const std::optional<std::size_t> covariate : regressor.covariates) {
    for (std::size_t k = 0; covariate && k < subjects.order.size(); ++k) {
      const double change =
          subjects.sample.covariates[*covariate].values[subjects.order[k]] - regressor.mean;
      regressor.mean += change / ++count;
      squares += change * change * (count - 1) / count;
    }
  }
  if (regressor.is_shift) return;
  regressor.spread = std::sqrt(squares / count);
  if (!(regressor.spread > 0))
    throw Failure(CENSTAU_INVALID_DATA,
                  fmt::format("the covariate '{}' is constant", regressor.name));
}

/// Puts the knots at evenly spaced quantiles of the sorted places, dropping any that nearly
/// coincide. A normal distribution's 10% and 90% quantiles are about 2.5 standard deviations apart.
Spline spline_over(std::span<const double> places, std::size_t knots) {
  const auto quantile = [&](double share) {
    return places[static_cast<std::size_t>(share * static_cast<double>(places.size() - 1))];
  };
  const double range =
      quantile(0.9) > quantile(0.1) ? quantile(0.9) - quantile(0.1) : quantile(1) - quantile(0);
  Spline spline{quantile(0.5), range > 0 ? range / 2.5 : 1, {}};
  for (std::size_t k = 0; k < knots; ++k) {
    const double share =
        knots == 1 ? 0.5
                   : std::lerp(0.03, 0.97, static_cast<double>(k) / static_cast<double>(knots - 1));
    const double knot = (quantile(share) - spline.centre) / spline.spread;
    if (k == 0 || knot > spline.knots.back() + 0.02) spline.knots.push_back(knot);
  }
  return spline;
}

/// A ramp rises from 0 at `from` to 1 at `to`.
struct Ramp {
  [[nodiscard]] double height(double z) const {
    return std::min(std::max((z - from) / (to - from), 0.0), 1.0);
  }
  [[nodiscard]] double integral(double z) const {
    return height(z) * height(z) * (to - from) / 2 + (std::max(z, to) - to);
  }

  double from;
  double to;
};

/// Returns the subjects in order of their times, covariates, weights and clusters.
std::vector<std::uint32_t> order_by_values(const Sample& sample) {
  std::vector<std::span<const double>> keys{sample.times[0].left(), sample.times[0].right(),
                                            sample.times[1].left(), sample.times[1].right()};
  for (const Covariate& covariate : sample.covariates) keys.emplace_back(covariate.values);
  if (!sample.weights.empty()) keys.emplace_back(sample.weights);
  const auto precedes = [&](std::uint32_t i, std::uint32_t j) {
    for (const auto key : keys) {
      if (key[i] != key[j]) return key[i] < key[j];
    }
    return !sample.clusters.empty() && sample.clusters[i] < sample.clusters[j];
  };
  // A quick sort by the first key leaves only its ties to be compared in full.
  const SortedItems sorted =
      sort_by_key(sample.size, [&](std::uint32_t i) { return ordered_key(keys[0][i]); });
  std::vector<std::uint32_t> order(sample.size);
  for (std::size_t k = 0, tie = 0; k < order.size(); ++k) {
    order[k] = sorted.item(k);
    if (k + 1 < order.size() && sorted.repeats(k + 1)) continue;
    if (k > tie) std::ranges::sort(std::span(order).subspan(tie, k + 1 - tie), precedes);
    tie = k + 1;
  }
  return order;
}

}  // namespace

std::vector<std::size_t> with_role(std::span<const Covariate> covariates, std::string_view role) {
  return rows_where(covariates.size(), [&](std::size_t c) { return covariates[c].role == role; });
}

// The slope is that at the first knot, plus a ramp times the change in slope between each two
// knots.
void Spline::basis(std::span<const double> places, bool derivative, double* columns,
                   std::size_t stride) const {
  const auto z = [&](std::size_t s) { return (places[s] - centre) / spread; };
  for (std::size_t s = 0; s < places.size(); ++s) columns[s] = derivative ? 1 : z(s);
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const Ramp ramp{knots[k - 1], knots[k]};
    const double at_zero = ramp.integral(0);
    for (std::size_t s = 0; s < places.size(); ++s) {
      const double rise = derivative ? ramp.height(z(s)) : ramp.integral(z(s)) - at_zero;
      columns[(k - 1) * stride + s] -= rise;
      columns[k * stride + s] = rise;
    }
  }
}

double Spline::at(double place, bool derivative, const double* log_slopes) const {
  std::vector<double> row(knots.size());
  basis({&place, 1}, derivative, row.data(), 1);
  double sum = 0;
  for (std::size_t k = 0; k < row.size(); ++k) sum += row[k] * std::exp(log_slopes[k]);
  return sum;
}

std::vector<Regressor> regressors_of(std::span<const Covariate> covariates,
                                     const Options& options) {
  const std::array specific{with_role(covariates, "x_covariates"),
                            with_role(covariates, "y_covariates")};
  const std::vector<std::size_t> common = with_role(covariates, "");
  require_argument(options[kShared] || !options[kShifted],
                   "a shift needs shared margins; separate ones differ already");
  require_argument(with_role(covariates, "entry").size() <= 2,
                   "entry takes one column, or one for each time");
  std::vector<Regressor> regressors;
  if (options[kShared]) {
    require_argument(
        specific[0].size() == specific[1].size(),
        "with shared margins, x and y need as many covariates of their own, in the same order");
    if (options[kShifted]) regressors.push_back({"x against y", {}, true});
    for (const std::size_t c : common) regressors.push_back({covariates[c].name, {c, c}});
    for (std::size_t k = 0; k < specific[0].size(); ++k)
      regressors.push_back(
          {paired_name(covariates[specific[0][k]].name, covariates[specific[1][k]].name),
           {specific[0][k], specific[1][k]}});
  }
  for (std::size_t time = 0; time < 2 && !options[kShared]; ++time) {
    for (const auto* list : {&common, &specific[time]}) {
      for (const std::size_t c : *list)
        regressors.emplace_back(Regressor{fmt::format("{} in {}", covariates[c].name, "xy"[time])})
            .covariates[time] = c;
    }
  }
  for (const std::size_t c : with_role(covariates, "tau_covariates"))
    regressors.emplace_back(Regressor{covariates[c].name + " in dependence"})
        .covariates[kOfDependence] = c;
  return regressors;
}

Subjects::Subjects(const Sample& source, const Options& options)
    : sample(source),
      shared(options[kShared]),
      order(order_by_values(source)),
      regressors(regressors_of(source.covariates, options)),
      entries(with_role(source.covariates, "entry")) {
  for (Regressor& regressor : regressors) standardise(regressor, *this);
  for (const std::size_t time : {0, 1}) {
    if (std::ranges::min(sample.times[time].right()) > 0) continue;
    axes[time].logarithmic = false;
    if (shared) axes[1 - time].logarithmic = false;
  }
  find_events();
  sort_by_kind();
}

void Subjects::find_events() {
  // A large sample is thinned, since these places only set quantiles. Even k is x, and odd k is y.
  const std::size_t step = 1 + order.size() / 20'000;
  for (std::size_t k = 0; k < 2 * order.size(); k += k % 2 == 0 ? 1 : 2 * step - 1) {
    const Times& time = sample.times[k % 2];
    const std::uint32_t i = order[k / 2];
    for (const double end : {time.stated_left(i), time.stated_right(i)}) {
      const double place = axes[k % 2].place(end);
      if (std::isfinite(place) && time.right()[i] < kInfinity)
        events[shared ? 0 : k % 2].push_back(place);
    }
  }
  if (shared) events[1] = events[0];
  for (std::vector<double>& of_time : events) {
    if (of_time.empty()) of_time.push_back(0);
    const SortedItems sorted =
        sort_by_key(of_time.size(), [&](std::uint32_t e) { return ordered_key(of_time[e]); });
    const std::vector<double> unsorted = of_time;
    for (std::size_t k = 0; k < sorted.size(); ++k) of_time[k] = unsorted[sorted.item(k)];
  }
}

std::array<double, 3> Subjects::ends(std::size_t time, std::size_t i) const {
  const Times& times = sample.times[time];
  return {std::max(entry(time, i), times.stated_left(i)), times.stated_right(i), entry(time, i)};
}

void Subjects::sort_by_kind() {
  const std::size_t n = order.size();
  std::vector<std::uint8_t> kind_of(n);
  for (const std::size_t time : {0, 1}) {
    for (std::size_t i = 0; i < n; ++i) {
      const std::array known{shared::kHasLeft,
                             sample.times[time].is_exact(i) ? shared::kIsExact : shared::kHasRight,
                             shared::kHasEntry};
      const std::array times = ends(time, i);
      for (std::size_t end = 0; end < times.size(); ++end) {
        if (axes[time].has_place(times[end]))
          kind_of[i] |= static_cast<std::uint8_t>(known[end] << (time * shared::kBitsATime));
      }
    }
  }
  const SortedItems sorted =
      sort_by_key(n, [&](std::uint32_t position) { return kind_of[order[position]]; });
  for (std::size_t s = 0; s < n; ++s) {
    const std::uint32_t i = order[sorted.item(s)];
    by_kind.push_back(i);
    kinds.push_back(kind_of[i]);
    units.push_back(sample.clusters.empty() ? sorted.item(s) : sample.clusters[i]);
    weights.push_back(sample.weight(i));
  }
  for (const std::size_t time : {0, 1}) {
    auto& [left, right, at_entry] = places[time];
    left.resize(n);
    right.resize(n);
    at_entry.resize(entries.empty() ? 0 : n);
    for (std::size_t s = 0; s < n; ++s) {
      const std::array times = ends(time, by_kind[s]);
      left[s] = axes[time].place(times[0]);
      right[s] = times[1] == times[0] ? left[s] : axes[time].place(times[1]);
      if (!entries.empty()) at_entry[s] = axes[time].place(times[2]);
      if ((kinds[s] >> (time * shared::kBitsATime) & shared::kIsExact) == 0) continue;
      exact_weight[time] += weights[s];
      if (axes[time].logarithmic) log_stretch[time] += weights[s] * right[s];
    }
  }
}

Layout::Layout(const Subjects& source, std::size_t knots)
    : subjects(source),
      splines{spline_over(source.events[0], knots), spline_over(source.events[1], knots)} {
  const std::size_t most =
      2 * ((source.entries.empty() ? 2 : 3) * knots + 1 + source.regressors.size()) + 1;
  require_memory(
      static_cast<double>(most * sizeof(double)) * static_cast<double>(source.order.size()),
      "the copula's columns");
  data.columns.reserve(most * source.order.size() + shared::kMostCopulaLanes);
  data.kinds = source.kinds;
  data.starts.push_back(0);
  add_time(0);
  add_time(1);
  add_regressors(kOfDependence, link());
  data.columns.insert(data.columns.end(), shared::kMostCopulaLanes, 0.0);
}

void Layout::add_time(std::size_t time) {
  const Spline& spline = splines[time];
  const std::size_t n = subjects.order.size();
  log_jacobian -=
      subjects.log_stretch[time] + subjects.exact_weight[time] * std::log(spline.spread);
  for (const shared::Slot slot : {shared::kLeftEnd, shared::kRightEnd, shared::kEntry}) {
    const std::span<const double> places = subjects.places[time][slot];
    const std::size_t first = parameter_of.size();
    for (std::size_t k = 0; !places.empty() && k < spline.knots.size(); ++k)
      parameter_of.push_back(intercept(time) + 1 + k);
    data.columns.resize(parameter_of.size() * n);
    data.starts.push_back(static_cast<std::uint32_t>(parameter_of.size()));
    // The subjects are taken a kind at a time.
    for (std::size_t s = 0, end = 0; s < places.size(); s = end) {
      end = static_cast<std::size_t>(std::ranges::upper_bound(data.kinds, data.kinds[s]) -
                                     data.kinds.begin());
      const unsigned kind = data.kinds[s] >> (time * shared::kBitsATime);
      const bool is_derivative = slot == shared::kRightEnd && (kind & shared::kIsExact) != 0;
      if (is_derivative ||
          (kind & std::array{shared::kHasLeft, shared::kHasRight, shared::kHasEntry}[slot]) != 0) {
        spline.basis(places.subspan(s, end - s), is_derivative, &data.columns[first * n + s], n);
      } else {
        for (std::size_t c = first; c < parameter_of.size(); ++c)
          std::fill_n(&data.columns[c * n + s], end - s, 0.0);
      }
    }
  }
  add_regressors(time, intercept(time));
}

void Layout::add_regressors(std::size_t part, std::size_t constant) {
  const std::size_t n = subjects.order.size();
  parameter_of.push_back(constant);
  data.columns.insert(data.columns.end(), n, 1.0);
  for (std::size_t r = 0; r < subjects.regressors.size(); ++r) {
    const Regressor& regressor = subjects.regressors[r];
    const std::optional<std::size_t> covariate = regressor.covariates[part];
    if (!covariate && !(regressor.is_shift && part == 0)) continue;
    parameter_of.push_back(link() + 1 + r);
    for (const std::uint32_t i : subjects.by_kind)
      data.columns.push_back(
          covariate ? (subjects.sample.covariates[*covariate].values[i] - regressor.mean) /
                          regressor.spread
                    : 1);
  }
  data.starts.push_back(static_cast<std::uint32_t>(parameter_of.size()));
}

double Layout::covariate_term(const Theta& theta, std::size_t part,
                              std::span<const double> covariates) const {
  double sum = part == kOfDependence ? theta[link()] : 0;
  for (std::size_t r = 0; r < subjects.regressors.size(); ++r) {
    const Regressor& regressor = subjects.regressors[r];
    const std::optional<std::size_t> covariate = regressor.covariates[part];
    sum += theta[link() + 1 + r] *
           (covariate ? (covariates[*covariate] - regressor.mean) / regressor.spread
            : regressor.is_shift && part == 0 ? 1
                                              : 0);
  }
  return sum;
}

double Layout::baseline(const Theta& theta, std::size_t time, double t) const {
  return theta[intercept(time)] +
         splines[time].at(subjects.axes[time].place(t), false, &theta[intercept(time) + 1]);
}

// All of a time's splines have one centre, where they are 0, so the intercept carries over as it
// is.
Theta Layout::carried_over(const std::array<Spline, 2>& other, const Theta& fit) const {
  Theta theta;
  std::size_t next = 0;
  for (std::size_t time = 0; time < (subjects.shared ? 1 : 2); ++time) {
    const Spline& spline = splines[time];
    theta.push_back(fit[next]);
    for (const double knot : spline.knots)
      theta.push_back(
          std::log(other[time].at(spline.centre + knot * spline.spread, true, &fit[next + 1])));
    next += 1 + other[time].knots.size();
  }
  theta.insert(theta.end(), fit.begin() + static_cast<std::ptrdiff_t>(next), fit.end());
  return theta;
}

}  // namespace censtau::core::copula
