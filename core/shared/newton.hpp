// The posterior mode of a mixture's coefficients under independent normal priors, by Newton's
// method with step halving. A Hessian costs about as much as a dozen gradients, so BFGS updates of
// its inverse (Nocedal and Wright 2006, equation 6.17) carry it through the steps between two
// Hessians.
//
// One CPU thread or one block of a GPU runs the whole of it, in arrays that it is given.
#pragma once

#include <cstddef>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

struct NewtonSettings {
  /// The fit has converged when the Newton decrement g' H^-1 g, the squared distance to the mode in
  /// standard errors, is below this.
  double tolerance;
  /// Whether `inverse_hessian` begins as that of a similar fit.
  bool has_inverse_hessian;
  /// Whether to end on a fresh Hessian, and to give the covariance.
  bool wants_covariance;
};

struct NewtonOutcome {
  double log_likelihood;
  double log_posterior;
  int gradients;
  int hessians;
  bool converged;
};

/// Vectors of `stride` entries and then square matrices of `stride` rows, end to end in one buffer.
/// Entries past `size` are 0.
struct NewtonArrays {
  static constexpr CENSTAU_SHARED std::size_t length(std::size_t stride) {
    return (10 + 4 * stride) * stride;
  }

  [[nodiscard]] CENSTAU_SHARED double* prior_mean() const { return buffer; }
  [[nodiscard]] CENSTAU_SHARED double* prior_precision() const { return buffer + stride; }
  [[nodiscard]] CENSTAU_SHARED double* theta() const { return buffer + 2 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* gradient() const { return buffer + 3 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* trial() const { return buffer + 4 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* trial_gradient() const { return buffer + 5 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* step() const { return buffer + 6 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* gradient_change() const { return buffer + 7 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* predicted_step() const { return buffer + 8 * stride; }
  [[nodiscard]] CENSTAU_SHARED double* pivot_row() const { return buffer + 9 * stride; }
  /// The inverse Hessian of the negated log posterior.
  [[nodiscard]] CENSTAU_SHARED double* inverse_hessian() const { return matrix(0); }
  /// The Hessian of the negated log-likelihood is information + deficit - excess, and all three are
  /// positive semi-definite. The information is the sum of the outer products of the subjects'
  /// scores. The deficit comes from the grid points whose posterior count of subjects is below what
  /// their weight expects, and the excess from those where it is above. At the end,
  /// invert_information overwrites the information with the covariance.
  [[nodiscard]] CENSTAU_SHARED double* information() const { return matrix(1); }
  [[nodiscard]] CENSTAU_SHARED double* deficit() const { return matrix(2); }
  [[nodiscard]] CENSTAU_SHARED double* excess() const { return matrix(3); }

  [[nodiscard]] CENSTAU_SHARED double* matrix(std::size_t number) const {
    return buffer + (10 + number * stride) * stride;
  }

  double* buffer;
  std::size_t size;
  std::size_t stride;
};

/// A Likelihood has `evaluate(theta, gradient)`, which returns the log-likelihood, and
/// `second_derivatives(arrays)`, which fills the three parts of the Hessian at the theta last
/// evaluated. Its `for_each(count, f)` and `for_each(rows, columns, f)` share a loop among its
/// threads. Each thread forms every scalar itself, so all of them take the same branches.
template <class Likelihood>
class Newton {
 public:
  CENSTAU_SHARED Newton(Likelihood& likelihood, NewtonArrays arrays)
      : likelihood_(likelihood), arrays_(arrays) {}

  CENSTAU_SHARED NewtonOutcome maximise(NewtonSettings settings) {
    // A step of length 0 evaluates the starting point.
    evaluate_trial(0);
    accept_trial();
    // This is 0 just after a Hessian, and kStepsPerHessian or more when another is due.
    int age = settings.has_inverse_hessian ? 1 : kStepsPerHessian;
    while (outcome_.gradients < kMostGradients) {
      if (age >= kStepsPerHessian) {
        if (!refresh_hessian()) return outcome_;
        age = 0;
      }
      multiply_by_inverse_hessian(arrays_.gradient(), arrays_.step());
      const double decrement = dot(arrays_.gradient(), arrays_.step());
      // A fresh Hessian changes the decrement a little. The tolerance is then ten times as wide,
      // which spares most fits a further Hessian.
      const bool is_near = decrement < settings.tolerance * (age == 0 ? 10 : 1);
      if (is_near && (age == 0 || !settings.wants_covariance)) {
        take_last_step(decrement);
        outcome_.converged = !settings.wants_covariance || invert_information();
        return outcome_;
      }
      const double length = is_near ? 0 : line_search(decrement);
      if (length == 0 && age == 0) return outcome_;
      if (length > 0) {
        update_inverse_hessian(length);
        accept_trial();
      }
      age += length > 0 ? 1 : kStepsPerHessian;
    }
    return outcome_;
  }

 private:
  static constexpr int kStepsPerHessian = 40;
  static constexpr int kMostGradients = 5000;

  CENSTAU_SHARED double dot(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t t = 0; t < arrays_.size; ++t) sum += a[t] * b[t];
    return sum;
  }

  CENSTAU_SHARED void multiply_by_inverse_hessian(const double* vector, double* product) {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(a.size, [=](std::size_t t) {
      double sum = 0;
      for (std::size_t u = 0; u < a.size; ++u)
        sum += a.inverse_hessian()[t * a.stride + u] * vector[u];
      product[t] = sum;
    });
  }

  CENSTAU_SHARED void evaluate_trial(double length) {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(
        a.size, [=](std::size_t t) { a.trial()[t] = a.theta()[t] + length * a.step()[t]; });
    trial_log_likelihood_ = likelihood_.evaluate(a.trial(), a.trial_gradient());
    ++outcome_.gradients;
    likelihood_.for_each(a.size, [=](std::size_t t) {
      a.trial_gradient()[t] -= a.prior_precision()[t] * (a.trial()[t] - a.prior_mean()[t]);
    });
    double penalty = 0;
    for (std::size_t t = 0; t < a.size; ++t) {
      const double departure = a.trial()[t] - a.prior_mean()[t];
      penalty += a.prior_precision()[t] * departure * departure / 2;
    }
    trial_log_posterior_ = trial_log_likelihood_ - penalty;
  }

  CENSTAU_SHARED void accept_trial() {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(a.size, [=](std::size_t t) {
      a.theta()[t] = a.trial()[t];
      a.gradient()[t] = a.trial_gradient()[t];
    });
    outcome_.log_likelihood = trial_log_likelihood_;
    outcome_.log_posterior = trial_log_posterior_;
  }

  /// The last step is so short that the quadratic approximation gives its gain, with no evaluation.
  CENSTAU_SHARED void take_last_step(double decrement) {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(a.size, [=](std::size_t t) { a.theta()[t] += a.step()[t]; });
    outcome_.log_posterior += decrement / 2;
  }

  /// Halves the step until it meets Armijo's condition, and returns its length, or 0 if it never
  /// does. The last trial is at the length returned.
  CENSTAU_SHARED double line_search(double decrement) {
    constexpr int kMostHalvings = 30;
    // Near the mode, the gain is smaller than the rounding of the log posterior.
    const double value = outcome_.log_posterior;
    const double rounding = 1e-13 * (value < 0 ? 1 - value : 1 + value);
    double length = 1;
    for (int halvings = 0;; length = ++halvings < kMostHalvings ? length / 2 : 0) {
      evaluate_trial(length);
      if (length == 0 || trial_log_posterior_ - value > 1e-4 * length * decrement - rounding)
        return length;
    }
  }

  /// The BFGS update. With s the step, y the fall in the gradient, h = H^-1 y and rho = 1 / s'y, it
  /// adds rho (1 + rho y'h) s s' - rho (h s' + s h').
  CENSTAU_SHARED void update_inverse_hessian(double length) {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(a.size, [=](std::size_t t) {
      a.step()[t] *= length;
      a.gradient_change()[t] = a.gradient()[t] - a.trial_gradient()[t];
    });
    const double curvature = dot(a.step(), a.gradient_change());
    // Without the curvature condition s'y > 0, the update would not be positive definite.
    if (!(curvature > 0)) return;
    multiply_by_inverse_hessian(a.gradient_change(), a.predicted_step());
    const double rho = 1 / curvature;
    const double s_coefficient = rho * (1 + rho * dot(a.gradient_change(), a.predicted_step()));
    likelihood_.for_each(a.size, a.stride, [=](std::size_t t, std::size_t u) {
      const double* s = a.step();
      const double* h = a.predicted_step();
      a.inverse_hessian()[t * a.stride + u] +=
          (s_coefficient * s[t] - rho * h[t]) * s[u] - rho * s[t] * h[u];
    });
  }

  /// Computes and inverts the Hessian. If it is indefinite, less and less of the excess is
  /// subtracted, down to none, which leaves it positive semi-definite.
  CENSTAU_SHARED bool refresh_hessian() {
    const NewtonArrays a = arrays_;
    likelihood_.second_derivatives(a);
    ++outcome_.hessians;
    for (int omitted = 0; omitted <= 4; ++omitted) {
      const double share = 1 - omitted * omitted * omitted / 64.0;
      likelihood_.for_each(a.size, a.stride, [=](std::size_t t, std::size_t u) {
        const std::size_t entry = t * a.stride + u;
        a.inverse_hessian()[entry] =
            a.information()[entry] + a.deficit()[entry] - share * a.excess()[entry];
      });
      if (add_precision_and_invert(a.inverse_hessian())) return true;
    }
    return false;
  }

  /// The covariance is (A + P)^-1, where A is two thirds the information and one third the Hessian.
  /// The information alone overstates the variance in small samples, and the Hessian alone can be
  /// nearly singular. At a mode, the blend gives at most 1.5 times the information's variance.
  CENSTAU_SHARED bool invert_information() {
    const NewtonArrays a = arrays_;
    likelihood_.for_each(a.size * a.stride, [=](std::size_t entry) {
      a.information()[entry] += (a.deficit()[entry] - a.excess()[entry]) / 3;
    });
    return add_precision_and_invert(a.information());
  }

  /// Adds the priors' precision to the matrix and inverts the sum in place, by the sweep operator
  /// (Goodnight 1979). Returns whether the sum is positive definite.
  CENSTAU_SHARED bool add_precision_and_invert(double* matrix) {
    const NewtonArrays a = arrays_;
    double* row = a.pivot_row();
    likelihood_.for_each(
        a.size, [=](std::size_t t) { matrix[t * a.stride + t] += a.prior_precision()[t]; });
    for (std::size_t k = 0; k < a.size; ++k) {
      likelihood_.for_each(a.size, [=](std::size_t t) { row[t] = matrix[k * a.stride + t]; });
      if (!(row[k] > 0)) return false;
      const double inverse = 1 / row[k];
      likelihood_.for_each(a.size, a.stride, [=](std::size_t t, std::size_t u) {
        matrix[t * a.stride + u] -= row[t] * inverse * row[u];
      });
      likelihood_.for_each(a.size, [=](std::size_t t) {
        matrix[t * a.stride + k] = matrix[k * a.stride + t] = t == k ? -inverse : row[t] * inverse;
      });
    }
    likelihood_.for_each(a.size, a.stride,
                         [=](std::size_t t, std::size_t u) { matrix[t * a.stride + u] *= -1; });
    return true;
  }

  Likelihood& likelihood_;
  NewtonArrays arrays_;
  NewtonOutcome outcome_{};
  double trial_log_likelihood_ = 0;
  double trial_log_posterior_ = 0;
};

}  // namespace censtau::shared
