#include "core/estimators/copula/selection.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/estimators/copula/options.hpp"
#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core::copula {
namespace {

std::vector<shared::Link> links_of(MarginLaw law) {
  using enum shared::Link;
  if (law == MarginLaw::kSpline) return {kHazards, kOdds};
  return {law == MarginLaw::kLogNormal                                      ? kProbit
          : law == MarginLaw::kSplineOdds || law == MarginLaw::kLogLogistic ? kOdds
                                                                            : kHazards};
}

std::vector<std::size_t> knots_to_try(const Options& options) {
  const std::size_t asked = has_splines(options) ? options[kKnots] : 1;
  return asked > 0 ? std::vector{asked} : std::vector<std::size_t>{1, 2, 3, 4, 6, 8, 11};
}

/// Returns the work that is expected after the margins are chosen.
double work_with_families(const Options& options) {
  // The choice is among three families of either sign, and six of one.
  const double families = options[kFamily] != 0 ? 1 : 9;
  const censtau_se se = options[kSe];
  return families * fitting_family().work() +
         (se != CENSTAU_SE_NONE ? finding_covariance().work() : 0) +
         (se == CENSTAU_SE_PROFILE ? profiling().work() : 0) +
         (se == CENSTAU_SE_BOOTSTRAP ? refitting(options[kReplicates]).work() : 0);
}

Theta gradient_of(const OfTheta& function, Theta theta) {
  constexpr double kStep = 1e-5;
  Theta gradient;
  for (double& parameter : theta) {
    const double centre = std::exchange(parameter, parameter + kStep);
    const double above = function(theta);
    parameter = centre - kStep;
    gradient.push_back((above - function(theta)) / (2 * kStep));
    parameter = centre;
  }
  return gradient;
}

}  // namespace

Selection::Selection(const Sample& sample, const Context& context, Progress& progress)
    : subjects_(sample, context.options) {
  for (const Covariate& covariate : sample.covariates) {
    double sum = 0;
    for (const std::uint32_t i : subjects_.order) sum += covariate.values[i];
    means_.push_back(sum / static_cast<double>(sample.size));
  }
  progress.expect(work_with_families(context.options));
  choose_margins(context, progress);
  const std::int32_t asked = context.options[kFamily];
  add_family({asked != 0 ? asked : NamedFamily::kGaussian}, independence_.theta,
             NamedFamily{asked}.sign() < 0 ? -0.3 : 0.3);
  if (asked == 0) {
    // The Gaussian fit starts the others, and says which way to rotate them.
    const Theta from = ranked_.empty() ? independence_.theta : best().fit.theta;
    const double tau = ranked_.empty() ? 0 : best().family.tau(from[layout().link()]);
    for (NamedFamily family{NamedFamily::kGaussian + 1}; family.index < NamedFamily::kIndependence;
         ++family.index) {
      if (family.sign() * tau >= 0) add_family(family, from, tau);
    }
  }
  std::ranges::stable_sort(ranked_, {}, &Candidate::aic);
  if (ranked_.empty() || context.options[kSe] == CENSTAU_SE_NONE) return;
  progress.begin(finding_covariance());
  const auto units = static_cast<double>(sample.units());
  for (Candidate& candidate : ranked_) {
    if (candidate.aic > best().aic + thresholds::kAicOfPlausibleFamilies) break;
    const shared::CopulaShape shape = candidate.family.shape(link_);
    candidate.design_covariance = candidate.model_covariance =
        model_->covariance(shape, candidate.fit).value_or(RowMajor());
    if (candidate.model_covariance.size() == 0 ||
        (sample.weights.empty() && sample.clusters.empty()))
      continue;
    candidate.design_covariance =
        units < 2 ? RowMajor()
                  : RowMajor(units / (units - 1) *
                             sandwich(candidate.model_covariance,
                                      model_->outer_products(shape, candidate.fit.theta, true)));
  }
}

// The link and the knots are chosen under independence, which is quick and still estimates the
// margins consistently. Each fit starts from the last with the same link, which is close to it.
void Selection::choose_margins(const Context& context, Progress& progress) {
  const std::vector<shared::Link> links =
      links_of(static_cast<MarginLaw>(context.options[kModelMargins]));
  const std::vector<std::size_t> knot_counts = knots_to_try(context.options);
  const Stage stage = fitting_margins(links.size() * knot_counts.size());
  progress.expect(stage.work());
  progress.begin(stage);
  double least_aic = kInfinity;
  int since_best = 0;
  std::array<Spline, 2> last_splines;
  // A fit that did not converge is left empty.
  std::map<shared::Link, Theta> last_fits;
  for (const std::size_t knots : knot_counts) {
    auto model = std::make_unique<Model>(subjects_, knots, context, progress);
    ++since_best;
    for (const shared::Link link : links) {
      Theta& last = last_fits[link];
      FitState fit = model->fit({shared::Family::kIndependence, link},
                                last.empty() ? Theta(model->layout.size())
                                             : model->layout.carried_over(last_splines, last),
                                1e-6);
      last = fit.converged ? fit.theta : Theta();
      const double aic = fit.converged
                             ? 2 * (static_cast<double>(model->layout.size()) - fit.log_likelihood)
                             : kInfinity;
      if (!(aic < least_aic) && !independence_.theta.empty()) continue;
      least_aic = aic;
      link_ = link;
      independence_ = std::move(fit);
      since_best = 0;
    }
    last_splines = model->layout.splines;
    if (since_best == 0) model_ = std::move(model);
    // AIC may rise before it falls again, since a second mode of the density needs several knots.
    if (since_best == 3) break;
  }
}

std::size_t Selection::dependence_terms() const {
  return 1 + static_cast<std::size_t>(std::ranges::count_if(
                 subjects_.regressors,
                 [](const Regressor& regressor) { return regressor.covariates[2].has_value(); }));
}

void Selection::add_family(NamedFamily family, const Theta& from, double tau) {
  const bool independent = family.index == NamedFamily::kIndependence;
  model_->progress.begin(fitting_family());
  Theta start = from;
  start[layout().link()] = independent ? 0 : family.link_for(tau);
  std::fill(start.end() - static_cast<std::ptrdiff_t>(dependence_terms() - 1), start.end(), 0.0);
  FitState fit = model_->fit(family.shape(link_), std::move(start));
  const auto parameters =
      static_cast<double>(layout().size() - (independent ? dependence_terms() : 0));
  const double aic = 2 * (parameters - fit.log_likelihood);
  if (fit.converged) ranked_.push_back({family, std::move(fit), aic});
}

Theta Selection::gradient(const OfTheta& function) const {
  return gradient_of(function, best().fit.theta);
}

std::vector<RivalEstimate> Selection::under_rivals(
    const std::function<double(NamedFamily, const Theta&)>& function) const {
  std::vector<RivalEstimate> rivals;
  for (const Candidate& candidate : std::span(ranked_).subspan(1)) {
    if (candidate.design_covariance.size() == 0) continue;
    const OfTheta in_family = [&](const Theta& theta) { return function(candidate.family, theta); };
    const Theta derivatives = gradient_of(in_family, candidate.fit.theta);
    rivals.push_back(
        {in_family(candidate.fit.theta),
         std::sqrt(dot(derivatives, times(candidate.design_covariance, derivatives)))});
  }
  return rivals;
}

double Selection::covariance(const Theta& first, const Theta& second) const {
  const RowMajor& matrix = best().design_covariance;
  return matrix.size() == 0 ? kUndefined : dot(first, times(matrix, second));
}

double Selection::standard_error(const OfTheta& function) const {
  const Theta derivatives = gradient(function);
  return std::sqrt(covariance(derivatives, derivatives));
}

}  // namespace censtau::core::copula
