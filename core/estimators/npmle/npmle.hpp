// The nonparametric maximum-likelihood estimate (NPMLE) from censoring rectangles (Turnbull 1976;
// Gentleman and Vandal 2001). Let A(i, j) be 1 if observation i's rectangle holds the maximal
// intersection j (cells.hpp), and w be the observations' weights. The masses p maximise
//   l(p) = sum over i of w_i log((A p)_i),   with p >= 0 and sum(p) = 1.
// Mass belongs to a whole rectangle. Where the masses are not unique, the solver's are returned.
// tests/cli/test_npmle.py checks the fit against R's MLEcens, plain EM and Kaplan-Meier.
#pragma once

#include "core/data/rows.hpp"
#include "core/estimators/npmle/incidence.hpp"
#include "core/estimators/npmle/solver_progress.hpp"
#include "core/model/findings.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The nonparametric maximum-likelihood estimate of a joint distribution from rectangles. With
/// every y the same, it is Turnbull's estimate for x.
class Npmle {
 public:
  /// The fit advances the call's progress by `share`.
  Npmle(const Rows& rows, const Context& context, double share = 0);

  [[nodiscard]] std::span<const double> masses() const { return masses_; }
  /// Which of the masses each row allows.
  [[nodiscard]] Incidence incidence() const { return {grid_, support_}; }

  /// The rectangle of each mass, as the rows whose ends bound it.
  struct Bounds {
    std::uint32_t x_left, x_right, y_left, y_right;
  };
  [[nodiscard]] std::vector<Bounds> bounds(const Rows& rows) const;

  void report(Findings& findings) const;

 private:
  void reduce_support(std::span<const double> weights, const Context& context,
                      SolverProgress& progress);

  CellGrid grid_;
  std::size_t candidate_count_ = 0;
  std::vector<Cell> support_;
  std::vector<double> masses_;
  double log_likelihood_ = 0;
  double optimality_gap_ = 0;
  bool converged_ = false;
};

}  // namespace censtau::core
