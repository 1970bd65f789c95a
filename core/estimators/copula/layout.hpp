// The design matrix of a copula model's linear predictors, and the order of its parameters. Times
// and covariates are standardised.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "core/backend/copula.hpp"
#include "core/data/sample.hpp"
#include "core/model/option.hpp"

namespace censtau::core::copula {

using Theta = std::vector<double>;

/// A quadratic spline of z = (place - centre) / spread that is 0 at z = 0. Its coefficients are its
/// slopes at the knots. The slope is linear between knots and constant beyond them, so positive
/// coefficients make it increasing, and with one knot it is a straight line.
struct Spline {
  /// Adds to `row` each basis function's value at a place, or its derivative by z.
  void basis(double place, bool derivative, std::span<double> row) const;

  double centre = 0;
  double spread = 1;
  std::vector<double> knots;
};

/// The scale of a time's spline. A time's place is its logarithm, or the time itself if some events
/// are at or before 0.
struct Axis {
  [[nodiscard]] double place(double time) const {
    return !logarithmic ? time : time > 0 ? std::log(time) : -kInfinity;
  }
  [[nodiscard]] double time(double place) const { return logarithmic ? std::exp(place) : place; }

  bool logarithmic = true;
};

/// A coefficient of the margins, or of the dependence.
struct Regressor {
  std::string name;
  /// The covariate that it takes in x's margin, in y's, and in the dependence.
  std::array<std::optional<std::size_t>, 3> covariates{};
  /// Whether this is the indicator of x against y under shared margins, which takes no covariate.
  bool is_shift = false;
  double mean = 0;
  double spread = 1;
};

std::vector<std::size_t> with_role(std::span<const Covariate> covariates, std::string_view role);

/// Returns the regressors' names and covariates, which are the same in every group. Fails if shared
/// margins cannot pair the covariates of x with those of y.
std::vector<Regressor> regressors_of(std::span<const Covariate> covariates, const Options& options);

/// What all the models of one sample have in common. The subjects are sorted by their values, so
/// that no result depends on the order of the rows.
struct Subjects {
  Subjects(const Sample& source, const Options& options);

  [[nodiscard]] double entry(std::size_t time, std::size_t i) const {
    return entries.empty() ? -kInfinity
                           : sample.covariates[entries[time % entries.size()]].values[i];
  }

  const Sample& sample;
  bool shared;
  std::vector<std::uint32_t> order;
  /// The weights, and the units (clusters or subjects), follow `order`.
  std::vector<double> weights;
  std::vector<std::uint32_t> units;
  std::vector<Regressor> regressors;
  /// The covariates that hold entry times: none, one for both times, or one for each.
  std::vector<std::size_t> entries;
  std::array<Axis, 2> axes;
  /// For each time, the sorted places of its events' finite ends; of both times if they share a
  /// margin.
  std::array<std::vector<double>, 2> events;
};

/// Theta holds x's intercept and log slopes, y's unless the margins are shared, the copula's link,
/// and then the regressors' coefficients.
class Layout {
 public:
  Layout(const Subjects& source, std::size_t knots);

  [[nodiscard]] std::size_t size() const { return link() + 1 + subjects.regressors.size(); }
  [[nodiscard]] std::size_t intercept(std::size_t time) const {
    return time == 0 || subjects.shared ? 0 : 1 + splines[0].knots.size();
  }
  [[nodiscard]] std::size_t link() const { return intercept(1) + 1 + splines[1].knots.size(); }
  [[nodiscard]] bool is_slope(std::size_t k) const {
    return k < link() && k != intercept(0) && k != intercept(1);
  }

  /// Returns beta'z in x's predictor (part 0) or y's (part 1), or the whole link (part 2).
  [[nodiscard]] double covariate_term(const Theta& theta, std::size_t part,
                                      std::span<const double> covariates) const;
  /// Returns the intercept plus the spline, at the time t.
  [[nodiscard]] double baseline(const Theta& theta, std::size_t time, double t) const;

  const Subjects& subjects;
  std::array<Spline, 2> splines;
  CopulaData data;
  /// Each column's position in theta.
  std::vector<std::size_t> parameter_of;
  /// Adding this turns the log densities of standardised places into those of the times as given.
  double log_jacobian = 0;

 private:
  void add_time(std::size_t time);
  void add_regressors(std::size_t part, std::size_t constant);
};

}  // namespace censtau::core::copula
