// A sample as the columns of a copula's linear predictors. Times and covariates are standardised.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "core/backend/copula.hpp"
#include "core/data/sample.hpp"
#include "core/model/option.hpp"

namespace censtau::core::copula {

using Theta = std::vector<double>;

/// A rising function whose slope is straight between the knots, and level beyond them.
struct Spline {
  /// Adds each knot's slope's share of the function at a place, or of its derivative.
  void basis(double place, bool derivative, std::span<double> out) const;

  double centre = 0;
  double spread = 1;
  std::vector<double> knots;
};

/// Where a time lies for its spline: at its logarithm, unless some events are not after 0.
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
  /// The term for x against y has none.
  bool is_shift = false;
  double mean = 0;
  double spread = 1;
};

std::vector<std::size_t> with_role(std::span<const Covariate> covariates, std::string_view role);

/// Their names and covariates, which are the same in every group. Fails if they cannot be paired.
std::vector<Regressor> regressors_of(std::span<const Covariate> covariates, const Options& options);

/// The subjects in an order that depends on their values alone, with what every model of them
/// shares.
struct Subjects {
  Subjects(const Sample& given, const Options& options);

  [[nodiscard]] double entry(std::size_t time, std::size_t i) const {
    return entries.empty() ? -kInfinity
                           : sample.covariates[entries[time % entries.size()]].values[i];
  }

  const Sample& sample;
  bool shared;
  std::vector<std::uint32_t> order;
  std::vector<double> weights;  // In that order, as are the units.
  std::vector<std::uint32_t> units;
  std::vector<Regressor> regressors;
  std::vector<std::size_t> entries;
  std::array<Axis, 2> axes;
  /// For each time, the sorted places where events are seen; of both times if they share a law.
  std::array<std::vector<double>, 2> events;
};

/// The parameters are each law's level and log slopes, the link, and then the regressors'.
class Layout {
 public:
  Layout(const Subjects& given, std::size_t knots);

  [[nodiscard]] std::size_t size() const { return link() + 1 + subjects.regressors.size(); }
  [[nodiscard]] std::size_t level(std::size_t time) const {
    return time == 0 || subjects.shared ? 0 : 1 + splines[0].knots.size();
  }
  [[nodiscard]] std::size_t link() const { return level(1) + 1 + splines[1].knots.size(); }
  [[nodiscard]] bool is_slope(std::size_t k) const {
    return k < link() && k != level(0) && k != level(1);
  }

  /// The covariates' part of x's predictor (0), of y's (1), or the link (2).
  [[nodiscard]] double shift(const Theta& theta, std::size_t part,
                             std::span<const double> covariates) const;
  [[nodiscard]] double baseline(const Theta& theta, std::size_t time, double at) const;

  const Subjects& subjects;
  std::array<Spline, 2> splines;
  CopulaData data;
  std::vector<std::size_t> parameter_of;  // By column.
  /// What turns the densities into those of the caller's own times.
  double log_jacobian = 0;

 private:
  void add_time(std::size_t time);
  void add_regressors(std::size_t part, std::size_t constant);
};

}  // namespace censtau::core::copula
