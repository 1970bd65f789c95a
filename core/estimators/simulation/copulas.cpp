#include "core/estimators/simulation/copulas.hpp"

#include <algorithm>

#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

constexpr double kPi = std::numbers::pi;
// The mixture's two equal components are this far either side of 0, in both coordinates.
constexpr double kModeAt = 1.25;

/// Two-point Gauss-Legendre quadrature on each of many equal panels.
template <class Function>
double integrate(double low, double high, Function function) {
  constexpr int kPanels = 400;
  const double width = (high - low) / kPanels;
  const double offset = width / 2 / std::numbers::sqrt3;
  double sum = 0;
  for (int panel = 0; panel < kPanels; ++panel) {
    const double middle = low + (panel + 0.5) * width;
    sum += function(middle - offset) + function(middle + offset);
  }
  return sum * width / 2;
}

double frank_tau(double theta) {
  const double debye =
      integrate(0, std::min(theta, 60.0), [](double t) { return t / std::expm1(t); }) / theta;
  return 1 + 4 * (debye - 1) / theta;
}

// Half of the pairs are within a component. For the others, Plackett's identity gives the chance of
// concordance as an integral over the correlation.
double mixture_tau(double correlation) {
  const double h = std::numbers::sqrt2 * kModeAt;
  const double angle = std::asin(correlation);
  const double across =
      std::pow(2 * normal_cdf(h) - 1, 2) +
      2 / kPi * integrate(0, angle, [&](double a) { return std::exp(-h * h / (1 + std::sin(a))); });
  return angle / kPi + across / 2;
}

double mixture_cdf(double z) { return (normal_cdf(z - kModeAt) + normal_cdf(z + kModeAt)) / 2; }

/// Student's distribution function on 3 degrees of freedom.
double student_cdf(double t) {
  const double x = t / std::numbers::sqrt3;
  return 0.5 + (x / (1 + x * x) + std::atan(x)) / kPi;
}

std::pair<double, double> normal_pair(double correlation, RandomStream& random) {
  const double first = random.normal();
  return {first, correlation * first + std::sqrt(1 - correlation * correlation) * random.normal()};
}

}  // namespace

Copula::Copula(censtau_copula family, double tau)
    : family_(family == CENSTAU_COPULA_CLAYTON_CDF ? CENSTAU_COPULA_CLAYTON : family),
      rotated_(family == CENSTAU_COPULA_CLAYTON_CDF),
      reversed_(tau < 0 && family_ != CENSTAU_COPULA_CLAYTON) {
  if (tau == 0 && family_ <= CENSTAU_COPULA_GUMBEL) family_ = CENSTAU_COPULA_GAUSSIAN;
  if (reversed_) tau = -tau;
  switch (family_) {
    case CENSTAU_COPULA_CLAYTON:
      parameter_ = 2 * tau / (1 - tau);
      break;
    case CENSTAU_COPULA_FRANK:
      parameter_ = bisect(1e-6, 250, [&](double theta) { return frank_tau(theta) - tau; });
      break;
    case CENSTAU_COPULA_GUMBEL:
      parameter_ = 1 - tau;
      break;
    case CENSTAU_COPULA_MIXTURE:
      parameter_ =
          bisect(-1, 1, [&](double correlation) { return mixture_tau(correlation) - tau; });
      break;
    default:
      parameter_ = std::sin(kPi / 2 * tau);
  }
}

std::pair<double, double> Copula::draw(RandomStream& random) const {
  const auto [u, v] = draw_unreversed(random);
  const auto inside = [](double p) { return std::clamp(p, 1e-15, 1 - 1e-15); };
  return {inside(rotated_ ? 1 - u : u), inside(reversed_ || rotated_ ? 1 - v : v)};
}

std::pair<double, double> Copula::draw_unreversed(RandomStream& random) const {
  const double theta = parameter_;
  if (family_ == CENSTAU_COPULA_CLAYTON || family_ == CENSTAU_COPULA_FRANK) {
    // Conditional inversion: v solves dC(u, v)/du = w, for a uniform w.
    const double u = random.uniform();
    const double w = random.uniform();
    if (family_ == CENSTAU_COPULA_CLAYTON) {
      return {u,
              u * std::pow(std::pow(u, theta) + std::pow(w, -theta / (1 + theta)) - 1, -1 / theta)};
    }
    const double rest = (1 - w) * std::exp(-theta * u);
    return {u, -std::log((rest + w * std::exp(-theta)) / (rest + w)) / theta};
  }
  if (family_ == CENSTAU_COPULA_GUMBEL) {
    // A positive stable frailty, by Kanter's representation, raised to the power theta.
    const double angle = kPi * random.uniform();
    const double frailty =
        std::pow(std::sin(theta * angle), theta) / std::sin(angle) *
        std::pow(std::sin((1 - theta) * angle) / random.exponential(), 1 - theta);
    const double u = std::exp(-std::pow(random.exponential(), theta) / frailty);
    return {u, std::exp(-std::pow(random.exponential(), theta) / frailty)};
  }
  const auto [a, b] = normal_pair(theta, random);
  if (family_ == CENSTAU_COPULA_MIXTURE) {
    const double mode = random.below(2) == 0 ? kModeAt : -kModeAt;
    return {mixture_cdf(a + mode), mixture_cdf(b + mode)};
  }
  if (family_ == CENSTAU_COPULA_STUDENT) {
    const double normal = random.normal();
    // A squared normal plus twice an exponential is chi-squared on 3 degrees of freedom.
    const double spread = std::sqrt((normal * normal + 2 * random.exponential()) / 3);
    return {student_cdf(a / spread), student_cdf(b / spread)};
  }
  return {normal_cdf(a), normal_cdf(b)};
}

double time_surviving(censtau_margins margins, double probability) {
  // Log times have a spread of about a half.
  switch (margins) {
    case CENSTAU_MARGINS_LOGNORMAL:
      return std::exp(-normal_quantile(probability) / 2);
    case CENSTAU_MARGINS_LOGLOGISTIC:
      return std::pow((1 - probability) / probability, 0.25);
    case CENSTAU_MARGINS_LOGSTUDENT:
      return std::exp(-bisect(-1000, 1000, [&](double t) { return student_cdf(t) - probability; }) /
                      3);
    case CENSTAU_MARGINS_BIMODAL:
      return std::exp(-bisect(-10, 10, [&](double z) { return mixture_cdf(z) - probability; }) / 3);
    default:
      return -std::log(probability);
  }
}

}  // namespace censtau::core
