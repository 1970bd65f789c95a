#include "core/estimators/smooth/smooth_fit.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/estimators/smooth/difference_penalty.hpp"
#include "core/estimators/smooth/options.hpp"
#include "core/estimators/smooth/ridge_model.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

/// A fit holds every basis function at every grid point, and a few square matrices of them.
void require_basis_fits(const Observations& observations, const Options& options) {
  constexpr double kMatrices = 48;  // The comparison by AIC keeps two for each of 19 fits.
  if (options[kBasis] == 0) return;
  const double terms = std::pow(static_cast<double>(options[kBasis]), 2);
  const auto cells =
      static_cast<double>(observations.x().grid.size() * observations.y().grid.size());
  require_memory(sizeof(double) * terms * (cells + kMatrices * std::min(terms, cells)),
                 fmt::format("a basis of {} functions an axis", options[kBasis]));
}

}  // namespace

std::vector<SmoothFit> fit_smooth(std::vector<Observations> pairs, MixtureBackend& backend,
                                  const Context& context) {
  if (pairs.empty()) return {};
  const Options& options = context.options;
  const DenseKernels& kernels = dense_kernels(context.simd);
  require_basis_fits(pairs.front(), options);
  // The scores are normal only on a fitted spline scale, and a gap's scale is only approximate.
  const bool normal_margins = options[kDesign] == CENSTAU_DESIGN_PARALLEL &&
                              options[kScale] == CENSTAU_SCALE_AUTO && !options.changed(kGridRange);
  const Pilot pilot(pairs.front().x().grid, pairs.front().y().grid, normal_margins, kernels);
  std::vector<SmoothFit> fits;
  fits.reserve(pairs.size());
  for (Observations& observations : pairs) fits.push_back({std::move(observations), pilot});

  std::vector<MixtureTask> tasks;
  const auto maximise = [&](double fraction_of_progress) {
    const double share = fraction_of_progress * context.share * static_cast<double>(fits.size());
    for (MixtureTask& task : tasks) task.progress = share / static_cast<double>(tasks.size());
    backend.maximise(tasks);
  };
  constexpr double kPilotsFraction = 0.4;
  for (SmoothFit& fit : fits) fit.pilot.add_tasks(fit.observations, tasks);
  maximise(kPilotsFraction);

  const auto for_each_fit = [&](auto work) {
    context.workers.for_each(fits.size(), [&](std::size_t f) { work(fits[f]); });
  };
  if (uses_difference_penalty(options)) {
    for_each_fit([&](SmoothFit& fit) {
      PenalisedFits penalised =
          fit_with_difference_penalty(fit.observations, fit.pilot.gaussian, options, backend);
      fit.model = std::move(penalised.best);
      fit.near_best_weights = std::move(penalised.near_best_weights);
      fit.search_incomplete = penalised.incomplete;
      context.workers.advance((1 - kPilotsFraction) * context.share);
    });
  } else {
    for_each_fit([&](SmoothFit& fit) {
      fit.model =
          ridge_model(fit.observations, fit.pilot.gaussian.weights(), options[kBasis], kernels);
    });
    tasks.clear();
    for (SmoothFit& fit : fits)
      tasks.push_back(fit.model.task(fit.observations, kModeTolerance, true));
    maximise(1 - kPilotsFraction);
  }
  for_each_fit([&](SmoothFit& fit) {
    fit.c = fit.model.weights();
    if (!fit.converged()) return;
    fit.overall.emplace(fit.evaluate(options, {}));
    fit.correlation = gaussian_correlation(options[kMeasure], fit.overall->value);
  });
  return fits;
}

// In the serial design, only subjects whose first time is not above the window count.
Association SmoothFit::measure(const Options& options, const Window& window) const {
  return {options[kMeasure], x().ordering(window.x, options[kDesign] == CENSTAU_DESIGN_SERIAL),
          y().ordering(window.y), model.softmax->kernels()};
}

FittedMeasure SmoothFit::evaluate(const Options& options, const Window& window) const {
  if (window.is_whole() && overall) return *overall;
  const Association association = measure(options, window);
  const Functional functional = association(c);
  return {association, association.share_ordered(c), functional.value, variance(functional)};
}

DeltaVariance SmoothFit::variance(const Functional& functional) const {
  return delta_variance(model, observations,
                        model.softmax->gradient(c, functional.weight_gradient));
}

bool SmoothFit::describe(Findings& findings, const Options& options) const {
  if (!converged()) {
    findings.warn("not_converged", "the smooth fit did not converge");
    return false;
  }
  std::array<double, 2> grid_sizes{};
  for (const std::size_t side : {0, 1}) {
    const Scale& scale = observations.axes[side]->scale;
    const auto key = [&](const char* name) { return fmt::format("{}_{}", name, "xy"[side]); };
    grid_sizes[side] = static_cast<double>(observations.axes[side]->grid.size());
    findings.note(key("scale"), fmt::format("{}{}", scale.knots() > 1 ? "spline of " : "",
                                            scale.logarithmic() ? "log time" : "time"));
    findings.note(key("grid_low"), scale.time(-kGridEdge));
    findings.note(key("grid_high"), scale.time(kGridEdge));
    findings.note(key("grid_size"), grid_sizes[side]);
    findings.note(key("basis"), static_cast<double>(model.basis[side]));
    findings.note(key("penalty"), model.penalties[side]);
  }
  findings.note("effective_parameters", model.effective_parameters());
  findings.note("smoothing", !uses_difference_penalty(options) ? "prior"
                             : near_best_weights.empty()       ? "given penalty"
                                                               : "AIC's");
  findings.chosen.set(kGrid, {grid_sizes});
  if (uses_difference_penalty(options)) findings.chosen.set(kPenalty, model.penalties);
  if (search_incomplete) {
    findings.warn("penalty_search_incomplete",
                  "a fit with a little more or less smoothing did not converge",
                  "the best amount may have been missed");
  }
  return true;
}

}  // namespace censtau::core
