#include "core/smooth/solver.hpp"

#include <cmath>
#include <numeric>

namespace censtau::core {
namespace {

constexpr int kStepsPerCurvature = 30;
constexpr int kMostCurvatures = 40;

double dot(const Coefficients& a, const Coefficients& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_scaled(Coefficients& to, double factor, const Coefficients& from) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

class Climb {
 public:
  Climb(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
        const Restraint& restraint)
      : model_(model),
        likelihood_(likelihood),
        precision_(model.precision(penalties)),
        pull_(restraint.pull) {
    constexpr double kRigid = 1e30;
    Coefficients theta = start.theta;
    for (const std::size_t held : restraint.held_at_zero) {
      precision_[held] = kRigid;
      theta[held] = 0;
    }
    fit_.penalties = penalties;
    here_ = evaluate(std::move(theta));
    fit_.information = start.information;
    if (start.curvature && start.penalties == penalties && restraint.held_at_zero.empty() &&
        !pull_) {
      fit_.curvature = start.curvature;
    } else if (fit_.information) {
      factor();
    }
  }

  Fit run(double tolerance, bool fresh_at_end) {
    bool usable = fit_.curvature != nullptr || refresh();
    int round = 0;
    for (; usable && round < kMostCurvatures; ++round) {
      const Outcome outcome = ascend(tolerance);
      const bool was_fresh = fresh_;
      if (outcome == kLevel && (was_fresh || !fresh_at_end)) {
        fit_.converged = true;
        break;
      }
      if (outcome == kStuck && was_fresh) break;
      usable = refresh();
      // Steps this small leave the information as it is, so the end need not be where it was taken.
      if (usable && outcome == kLevel && promise() < 100 * tolerance) {
        fit_.converged = ascend(tolerance) == kLevel;
        if (fit_.converged) break;
      }
    }
    fit_.theta = std::move(here_.theta);
    fit_.c = std::move(here_.c);
    fit_.log_likelihood = here_.log_likelihood;
    fit_.penalised_log_likelihood = here_.objective + here_.pull_cost;
    if (fit_.converged && fresh_at_end) count_freedom(model_, fit_);
    return std::move(fit_);
  }

 private:
  enum Outcome { kLevel, kClimbing, kStuck };

  struct Point {
    Coefficients theta;
    Matrix c;
    double log_likelihood = 0;
    double objective = 0;
    Coefficients gradient;
    double pull_cost = 0;
    Coefficients pulled_gradient{};  // Of atanh of the measure.
  };

  struct Secant {
    Coefficients step;
    Coefficients change;  // The fall in the gradient along it.
    double product;
  };

  [[nodiscard]] Point evaluate(Coefficients theta) const {
    Point point{std::move(theta), {}, 0, 0, {}};
    point.c = model_.weights(point.theta);
    Matrix by_weight;
    point.objective = point.log_likelihood = likelihood_.evaluate(point.c, by_weight);
    point.gradient = model_.pull_back(point.c, std::move(by_weight));
    for (std::size_t i = 0; i < precision_.size(); ++i) {
      point.objective -= precision_[i] * point.theta[i] * point.theta[i] / 2;
      point.gradient[i] -= precision_[i] * point.theta[i];
    }
    if (!pull_) return point;
    Functional measure = association(model_, point.c, pull_->measure);
    point.pulled_gradient = model_.pull_back(point.c, std::move(measure.by_weight));
    for (double& entry : point.pulled_gradient) entry /= 1 - measure.value * measure.value;
    const double miss = std::atanh(measure.value) - pull_->target;
    point.objective -= point.pull_cost = pull_->stiffness * miss * miss / 2;
    add_scaled(point.gradient, -pull_->stiffness * miss, point.pulled_gradient);
    return point;
  }

  [[nodiscard]] Matrix pulled_information() const {
    Matrix information = *fit_.information;
    const Coefficients& along = here_.pulled_gradient;
    for (std::size_t a = 0; a < along.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b)
        information(a, b) += pull_->stiffness * along[a] * along[b];
    }
    return information;
  }

  bool factor() {
    std::optional<Cholesky> found =
        pull_ ? Cholesky::factor(model_.kernels(), pulled_information(), precision_)
              : Cholesky::factor(model_.kernels(), *fit_.information, precision_);
    fit_.curvature = found ? std::make_shared<const Cholesky>(std::move(*found)) : nullptr;
    return found.has_value();
  }

  bool refresh() {
    fit_.information = std::make_shared<const Matrix>(
        likelihood_.information(here_.c, model_.x_basis(), model_.y_basis()));
    fresh_ = true;
    return factor();
  }

  [[nodiscard]] double promise() const {
    return dot(here_.gradient, fit_.curvature->solve(here_.gradient)) / 2;
  }

  [[nodiscard]] Coefficients direction(const std::vector<Secant>& history) const {
    Coefficients heading = here_.gradient;
    std::vector<double> along(history.size());
    for (std::size_t h = history.size(); h-- > 0;) {
      along[h] = dot(history[h].step, heading) / history[h].product;
      add_scaled(heading, -along[h], history[h].change);
    }
    heading = fit_.curvature->solve(heading);
    for (std::size_t h = 0; h < history.size(); ++h) {
      add_scaled(heading, along[h] - dot(history[h].change, heading) / history[h].product,
                 history[h].step);
    }
    return heading;
  }

  std::optional<Point> line_search(const Coefficients& heading, double slope) {
    // Near the maximum the gain is lost in the rounding of the objective.
    const double noise = 1e-13 * std::abs(here_.objective);
    for (double length = reach_; length > 1e-12;) {
      Coefficients theta = here_.theta;
      add_scaled(theta, length, heading);
      Point trial = evaluate(std::move(theta));
      const double gain = trial.objective - here_.objective;
      if (gain > 1e-4 * length * slope - noise) {
        reach_ = std::min(1.0, 4 * length);
        return trial;
      }
      const double parabola = length * slope / (2 * (length * slope - gain));
      length *= parabola > 0.2 ? std::min(parabola, 0.5) : 0.2;
    }
    return std::nullopt;
  }

  Outcome ascend(double tolerance) {
    std::vector<Secant> history;
    for (int step = 0; step < kStepsPerCurvature; ++step) {
      const Coefficients heading = direction(history);
      const double slope = dot(heading, here_.gradient);
      if (slope / 2 < tolerance) return kLevel;
      std::optional<Point> next = line_search(heading, slope);
      if (!next) return kStuck;
      Secant secant{next->theta, here_.gradient, 0};
      add_scaled(secant.step, -1, here_.theta);
      add_scaled(secant.change, -1, next->gradient);
      secant.product = dot(secant.step, secant.change);
      if (secant.product > 0) history.push_back(std::move(secant));
      here_ = std::move(*next);
      fresh_ = false;
    }
    return kClimbing;
  }

  const Model& model_;
  const Likelihood& likelihood_;
  std::vector<double> precision_;
  std::optional<Pull> pull_;
  Fit fit_;
  Point here_;
  bool fresh_ = false;  // Whether the information was taken here.
  double reach_ = 1;    // The step length to try first.
};

}  // namespace

Fit maximise(const Model& model, const Likelihood& likelihood, Penalties penalties,
             const Fit& start, double tolerance, const Restraint& restraint) {
  return Climb(model, likelihood, penalties, start, restraint).run(tolerance, true);
}

Fit refit(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
          double tolerance, const Restraint& restraint) {
  return Climb(model, likelihood, penalties, start, restraint).run(tolerance, false);
}

void count_freedom(const Model& model, Fit& fit) {
  const std::vector<double> precision = model.precision(fit.penalties);
  fit.freedom = fit.curvature->inverse_diagonal();
  fit.effective_parameters = 0;
  for (std::size_t i = 0; i < precision.size(); ++i) {
    fit.freedom[i] = 1 - precision[i] * fit.freedom[i];
    fit.effective_parameters += fit.freedom[i];
  }
}

}  // namespace censtau::core
