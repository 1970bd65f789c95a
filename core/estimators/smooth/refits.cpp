#include "core/estimators/smooth/refits.hpp"

#include <algorithm>

#include "core/inference/refitting.hpp"

namespace censtau::core {

std::vector<Coefficients> refit_resamples(const Model& fitted, const Observations& observations,
                                          const Replicates& replicates, MixtureBackend& backend,
                                          const Context& context, const Tick& tick) {
  const Rows& rows = observations.rows;
  const std::size_t units = rows.unit_count;
  // A bootstrap replicate is about one standard error from the fit, and a jackknife's 1 / sqrt(n)
  // of that. Each is followed to 3% of its distance, and then takes one more step.
  const double tolerance =
      1e-3 / (replicates.scheme == Replicates::kBootstrap ? 1 : static_cast<double>(units));
  // This bounds the number of resampling weights that are held at once.
  constexpr std::size_t kMostDrawn = std::size_t{1} << 23;
  const std::size_t batch_size = std::clamp<std::size_t>(kMostDrawn / std::max(units, rows.size()),
                                                         1, backend.replicates_at_once());
  std::vector<Coefficients> modes(replicates.count);
  for_each_draw(units, replicates, batch_size, false, context, [&](const Draws& draws) {
    std::vector<std::vector<double>> weights(draws.count);
    std::vector<MixtureFit> fits(draws.count, {{}, fitted.mode.theta});
    std::vector<MixtureTask> tasks;
    for (std::size_t r = 0; r < draws.count; ++r) {
      weights[r] = row_weights(rows, draws[r]);
      tasks.push_back({&observations.data, weights[r], fitted.softmax.get(), &fitted.prior,
                       &fits[r], tolerance, false, &fitted.mode.inverse_hessian});
    }
    backend.maximise(tasks);
    for (std::size_t r = 0; r < draws.count; ++r) {
      if (fits[r].converged) modes[draws.first + r] = std::move(fits[r].theta);
    }
    tick(draws.count);
  });
  return modes;
}

}  // namespace censtau::core
