#include "core/estimators/smooth/pilot.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/smooth/hermite.hpp"
#include "core/estimators/smooth/variance.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

// The basis is xy, and then the terms in x and in y of each degree in turn.
constexpr std::size_t kProductTerm = 0;
constexpr std::size_t term_of(std::size_t degree, std::size_t side) {
  return 2 * degree - 1 + side;
}

Softmax::Factor factor_of(const Grid& grid, std::size_t side, std::size_t highest_degree) {
  Matrix values(grid.size(), 2 * highest_degree + 1);
  values.view().setOnes();
  std::vector<double> hermite(highest_degree + 1);
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const double z = grid.point(i);
    bounded_hermite(z, hermite);
    values(i, kProductTerm) = z;
    for (std::size_t degree = 1; degree <= highest_degree; ++degree)
      values(i, term_of(degree, side)) = degree == 1 ? z : degree == 2 ? z * z : hermite[degree];
  }
  return {std::move(values), {0, side == 0 ? 1 : 0, side == 0 ? 0 : 1}};
}

/// For each of a time's intervals, returns P(interval) and E(z; interval) for a standard normal
/// score z, up to a common factor.
std::vector<std::array<double, 2>> normal_moments(const IntervalTable& table, const Grid& grid) {
  std::vector<double> density(grid.size());
  for (std::size_t j = 0; j < grid.size(); ++j) density[j] = normal_density(grid.point(j));
  std::vector<std::array<double, 2>> moments(table.bands.size());
  for (std::size_t row = 0; row < moments.size(); ++row) {
    for (std::size_t j = table.bands[row].begin; j < table.bands[row].end; ++j) {
      moments[row][0] += table.probabilities(row, j) * density[j];
      moments[row][1] += table.probabilities(row, j) * density[j] * grid.point(j);
    }
  }
  return moments;
}

/// With a and b a subject's expected scores under independence, E(ab) = rho E(a^2) E(b^2) to first
/// order in the correlation rho.
double rough_correlation(const Observations& observations) {
  const MixtureData& data = observations.data;
  const auto x = normal_moments(*data.x, observations.x().grid);
  const auto y = normal_moments(*data.y, observations.y().grid);
  double total = 0;
  double ab = 0;
  double aa = 0;
  double bb = 0;
  for (std::size_t i = 0; i < data.size(); ++i) {
    double probability = shared::kLeastLikelihood;
    double a = 0;
    double b = 0;
    for (std::uint32_t t = data.starts[i]; t < data.starts[i + 1]; ++t) {
      const RowPair term = data.terms[t];
      probability += x[term.x][0] * y[term.y][0];
      a += x[term.x][1] * y[term.y][0];
      b += x[term.x][0] * y[term.y][1];
    }
    const double weight = observations.weights[i] / (probability * probability);
    total += observations.weights[i];
    ab += weight * a * b;
    aa += weight * a * a;
    bb += weight * b * b;
  }
  constexpr double kLargestCorrelation = 0.9;
  return aa * bb > 0 ? std::clamp(total * ab / (aa * bb), -kLargestCorrelation, kLargestCorrelation)
                     : 0;
}

}  // namespace

Pilot::Pilot(const Grid& x, const Grid& y, bool normal_margins, const DenseKernels& kernels) {
  // At a tau of 0.9 the coefficient of xy is 40. The prior only keeps it finite under separation.
  constexpr double kWideSd = 30;
  const std::size_t degree = normal_margins ? 2 : 6;
  gaussian.softmax = std::make_shared<const Softmax>(
      Sizes{x.size(), y.size()}, factor_of(x, 0, degree), factor_of(y, 1, degree), kernels);
  const std::size_t size = gaussian.softmax->size();
  Prior& prior = gaussian.prior;
  prior = {Coefficients(size, 0.0), std::vector(size, 1.0)};
  prior.mean[term_of(2, 0)] = prior.mean[term_of(2, 1)] = -0.5;
  std::fill_n(prior.precision.begin(), term_of(3, 0), 1 / (kWideSd * kWideSd));
  gaussian.mode = {{}, prior.mean};
  independent = gaussian;
  // So large a precision holds the coefficient of xy at 0.
  independent.prior.precision[kProductTerm] = 1e30;
}

void Pilot::add_tasks(const Observations& observations, std::vector<MixtureTask>& tasks) {
  // The last step leaves a far smaller error, and the estimate hardly depends on the pilot.
  constexpr double kTolerance = 1e-5;
  // Starting from the normal density with about the right correlation halves the work.
  const double rho = rough_correlation(observations);
  Coefficients& start = gaussian.mode.theta;
  start[kProductTerm] = rho / (1 - rho * rho);
  start[term_of(2, 0)] = start[term_of(2, 1)] = -0.5 / (1 - rho * rho);
  tasks.push_back(independent.task(observations, kTolerance, false));
  tasks.push_back(gaussian.task(observations, kTolerance, observations.needs_sandwich()));
}

double Pilot::independence_statistic(const Observations& observations) const {
  const double deviance = 2 * (gaussian.mode.log_posterior - independent.mode.log_posterior);
  // The models are nested, so a deviance well below 0 means that the larger has missed its mode.
  if (!independent.mode.converged || !(deviance > -0.001)) return kUndefined;
  double design_effect = 1;
  if (observations.needs_sandwich()) {
    if (!gaussian.mode.converged) return kUndefined;
    Coefficients gradient(gaussian.softmax->size(), 0.0);
    gradient[kProductTerm] = 1;
    design_effect = delta_variance(gaussian, observations, gradient).design_effect();
  }
  // This is Bartlett's factor for a normal correlation.
  const double bartlett_factor = 1 - 2.5 / as_const_vector(observations.weights).sum();
  return std::sqrt(std::max(0.0, bartlett_factor * deviance) / design_effect);
}

}  // namespace censtau::core
