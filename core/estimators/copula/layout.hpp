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
  /// Writes each basis function's values at the places, or its derivatives by z, as columns that
  /// begin `stride` apart.
  void basis(std::span<const double> places, bool derivative, double* columns,
             std::size_t stride) const;
  /// Returns the value at a place, or the derivative by z, given the logs of the coefficients.
  [[nodiscard]] double at(double place, bool derivative, const double* log_slopes) const;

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
  [[nodiscard]] bool has_place(double time) const {
    return std::isfinite(time) && (!logarithmic || time > 0);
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
  /// The likelihood takes the subjects by kind of censoring, and within a kind as in `order`, so
  /// that neighbours in a vector or a warp take the same branches. The next four members follow
  /// this.
  std::vector<std::uint32_t> by_kind;
  /// A kind is made of the bits shared::Known.
  std::vector<std::uint8_t> kinds;
  /// For each time, the places of its left end, right end and entry, where its kind has them.
  std::array<std::array<Buffer<double>, 3>, 2> places;
  std::vector<double> weights;
  /// A unit is a cluster, or else a subject's position in `order`.
  std::vector<std::uint32_t> units;
  std::vector<Regressor> regressors;
  /// The covariates that hold entry times: none, one for both times, or one for each.
  std::vector<std::size_t> entries;
  std::array<Axis, 2> axes;
  /// For each time, the sorted places of its events' finite ends; of both times if they share a
  /// margin.
  std::array<std::vector<double>, 2> events;
  /// For each time, the total weight of its exact values, and their weighted sum of log(dt /
  /// dplace).
  std::array<double, 2> exact_weight{};
  std::array<double, 2> log_stretch{};

 private:
  /// Returns subject i's left end, right end and entry.
  [[nodiscard]] std::array<double, 3> ends(std::size_t time, std::size_t i) const;
  void find_events();
  void sort_by_kind();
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
  /// Returns the theta whose splines have, at these knots, the slopes of a fit with `other`
  /// splines.
  [[nodiscard]] Theta carried_over(const std::array<Spline, 2>& other, const Theta& fit) const;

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
