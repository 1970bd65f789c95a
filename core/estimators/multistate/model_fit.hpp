// The illness-death model's maximum likelihood, and the uncertainty of what follows from it.
#pragma once

#include <functional>
#include <optional>

#include "core/estimators/multistate/histories.hpp"
#include "core/numerics/bfgs.hpp"
#include "core/support/workers.hpp"

namespace censtau::core::multistate {

using Parameters = std::vector<double>;

/// The log-likelihood, less weak normal priors that keep a part of the model finite where no data
/// speaks for it, as when nobody dies before progressing.
struct Objective {
  struct Point : ObjectivePoint {
    std::vector<Scored> rows{};
  };

  Point operator()(Parameters theta) const;

  const Histories& histories;
  std::vector<double> weights;  // By row.
  Workers& workers;
};

Parameters usual_start();

/// Nothing if it does not converge.
std::optional<Objective::Point> maximise_from(const Objective& objective, Parameters start);

/// The sandwich, which does not need the model to be right, with the rows' clusters and weights.
class Sandwich {
 public:
  Sandwich(const Objective& objective, const Objective::Point& best, const Rows& rows);

  /// By the delta method; NaN with one cluster, or if the fit is not at a maximum.
  [[nodiscard]] double standard_error(
      const std::function<double(std::span<const double>)>& function) const;

 private:
  Parameters theta_;
  std::vector<double> covariance_;
};

}  // namespace censtau::core::multistate
