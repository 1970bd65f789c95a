#include "core/estimators/copula/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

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

/// Returns the integral up to z of a ramp that rises from 0 at `from` to 1 at `to`; or with
/// `derivative`, the ramp itself.
double ramp(double z, double from, double to, bool derivative) {
  const double height = std::clamp((z - from) / (to - from), 0.0, 1.0);
  return derivative ? height : height * height * (to - from) / 2 + std::max(0.0, z - to);
}

}  // namespace

std::vector<std::size_t> with_role(std::span<const Covariate> covariates, std::string_view role) {
  return rows_where(covariates.size(), [&](std::size_t c) { return covariates[c].role == role; });
}

// The slope is that at the first knot, plus a ramp times the change in slope between each two
// knots.
void Spline::basis(double place, bool derivative, std::span<double> row) const {
  const double z = (place - centre) / spread;
  row[0] += derivative ? 1 : z;
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const double rise = ramp(z, knots[k - 1], knots[k], derivative) -
                        (derivative ? 0 : ramp(0, knots[k - 1], knots[k], false));
    row[k - 1] -= rise;
    row[k] += rise;
  }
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
      order(source.size),
      regressors(regressors_of(source.covariates, options)),
      entries(with_role(source.covariates, "entry")) {
  std::vector<std::span<const double>> keys{sample.times[0].left(), sample.times[0].right(),
                                            sample.times[1].left(), sample.times[1].right()};
  for (const Covariate& covariate : sample.covariates) keys.emplace_back(covariate.values);
  if (!sample.weights.empty()) keys.emplace_back(sample.weights);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::uint32_t i, std::uint32_t j) {
    for (const auto key : keys) {
      if (key[i] != key[j]) return key[i] < key[j];
    }
    return !sample.clusters.empty() && sample.clusters[i] < sample.clusters[j];
  });
  for (const std::uint32_t i : order) {
    units.push_back(sample.clusters.empty() ? static_cast<std::uint32_t>(units.size())
                                            : sample.clusters[i]);
    weights.push_back(sample.weight(i));
  }
  for (Regressor& regressor : regressors) standardise(regressor, *this);
  for (const std::size_t time : {0, 1}) {
    if (std::ranges::min(sample.times[time].right()) > 0) continue;
    axes[time].logarithmic = false;
    if (shared) axes[1 - time].logarithmic = false;
  }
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
  for (std::vector<double>& places : events) {
    if (places.empty()) places.push_back(0);
    std::ranges::sort(places);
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
  data.columns.reserve(most * source.order.size());
  data.kinds.resize(source.order.size());
  data.starts.push_back(0);
  add_time(0);
  add_time(1);
  add_regressors(kOfDependence, link());
}

void Layout::add_time(std::size_t time) {
  const Times& times = subjects.sample.times[time];
  const Spline& spline = splines[time];
  const Axis axis = subjects.axes[time];
  const std::size_t n = subjects.order.size();
  std::vector<double> row(spline.knots.size());
  for (const shared::Slot slot : {shared::kLeftEnd, shared::kRightEnd, shared::kEntry}) {
    const std::size_t first = parameter_of.size();
    const bool used = slot != shared::kEntry || !subjects.entries.empty();
    for (std::size_t k = 0; used && k < row.size(); ++k)
      parameter_of.push_back(intercept(time) + 1 + k);
    data.columns.resize(parameter_of.size() * n);
    data.starts.push_back(static_cast<std::uint32_t>(parameter_of.size()));
    for (std::size_t s = 0; used && s < n; ++s) {
      const std::uint32_t i = subjects.order[s];
      const double entry = subjects.entry(time, i);
      const double t = slot == shared::kEntry     ? entry
                       : slot == shared::kLeftEnd ? std::max(entry, times.stated_left(i))
                                                  : times.stated_right(i);
      if (!std::isfinite(axis.place(t))) continue;
      const bool is_derivative = slot == shared::kRightEnd && times.is_exact(i);
      const shared::Known known =
          is_derivative ? shared::kIsExact
                        : std::array{shared::kHasLeft, shared::kHasRight, shared::kHasEntry}[slot];
      data.kinds[s] |= static_cast<std::uint8_t>(known << (time * shared::kBitsATime));
      if (is_derivative)
        log_jacobian -= subjects.weights[s] * std::log((axis.logarithmic ? t : 1) * spline.spread);
      std::ranges::fill(row, 0.0);
      spline.basis(axis.place(t), is_derivative, row);
      for (std::size_t k = 0; k < row.size(); ++k) data.columns[(first + k) * n + s] = row[k];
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
    for (const std::uint32_t i : subjects.order)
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
  std::vector<double> row(splines[time].knots.size());
  splines[time].basis(subjects.axes[time].place(t), false, row);
  double sum = theta[intercept(time)];
  for (std::size_t k = 0; k < row.size(); ++k)
    sum += row[k] * std::exp(theta[intercept(time) + 1 + k]);
  return sum;
}

}  // namespace censtau::core::copula
