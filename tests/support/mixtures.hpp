// Small mixtures to fit, and their log posterior as it is defined.
#pragma once

#include <gtest/gtest.h>

#include <numeric>

#include "core/backend/mixture.hpp"
#include "core/estimators/smooth/grid.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

/// Its factors are random functions of j + k and of j - k.
inline censtau::core::Softmax random_softmax(censtau::core::Sizes grid, std::size_t size,
                                             censtau_simd simd = CENSTAU_SIMD_PORTABLE) {
  Random random(size);
  std::array<censtau::core::Matrix, 2> factors;
  for (censtau::core::Matrix& values : factors) {
    values.reset(grid[0] + grid[1] - 1, size);
    for (std::size_t r = 0; r < values.rows(); ++r)
      std::generate_n(values.row(r), size, [&] { return 0.7 * random.normal(); });
  }
  return {grid,
          {factors[0], {0, 1, 1}},
          {factors[1], {static_cast<std::ptrdiff_t>(grid[1]) - 1, 1, -1}},
          censtau::core::dense_kernels(simd)};
}

class MixtureCase {
 public:
  /// Each observation has from 1 to `most_terms` terms.
  MixtureCase(std::uint32_t n, censtau::core::Sizes grid, std::size_t size, std::size_t most_terms,
              censtau_simd simd = CENSTAU_SIMD_PORTABLE)
      : softmax_(random_softmax(grid, size, simd)),
        prior_{std::vector(size, 0.1), std::vector(size, 2.0)} {
    Random random(n);
    const auto table = [&](std::size_t rows, std::size_t points) {
      censtau::core::Matrix made(rows, points);
      for (std::size_t r = 0; r < rows; ++r) {
        const double low = 4 * random.uniform() - 2;
        censtau::core::Grid(points, 0.5)
            .add_components(low, r % 5 == 4 ? kInf : low + 0.6 * static_cast<double>(r % 3), 1,
                            made.row(r));
      }
      return censtau::core::IntervalTable(made);
    };
    x_ = table(n, grid[0]);
    y_ = table(n / 2 + 1, grid[1]);
    for (std::uint32_t i = 0; i < n; ++i) {
      for (std::uint32_t t = 0; t <= i % most_terms; ++t) {
        data_.terms.push_back(
            {std::min(i + 9 * t, n - 1), static_cast<std::uint32_t>(random.below(n / 2 + 1))});
      }
      data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
    }
    for (std::vector<double>& weights : weights_) {
      for (std::size_t i = 0; i < n; ++i) weights.push_back(i % 4 == 1 ? 0 : random.exponential());
    }
  }
  MixtureCase(const MixtureCase&) = delete;
  MixtureCase& operator=(const MixtureCase&) = delete;

  /// The first has its covariance. The others have other weights, and start from its Hessian.
  [[nodiscard]] std::vector<censtau::core::MixtureFit> fits(
      censtau::core::MixtureBackend& backend) const {
    std::vector<censtau::core::MixtureFit> found(weights_.size(), {{}, prior_.mean});
    std::vector<censtau::core::MixtureTask> tasks;
    for (std::size_t w = 0; w < weights_.size(); ++w) {
      tasks.push_back({&data_, weights_[w], &softmax_, &prior_, &found[w], 1e-18, w == 0,
                       w == 0 ? nullptr : &found[0].inverse_hessian});
    }
    backend.maximise(std::span(tasks).first(1));
    backend.maximise(std::span(tasks).subspan(1));
    return found;
  }

  /// All that those fits give.
  [[nodiscard]] std::vector<double> numbers(censtau::core::MixtureBackend& backend) const {
    std::vector<double> all;
    for (const censtau::core::MixtureFit& fit : fits(backend)) {
      EXPECT_TRUE(fit.converged);
      all.insert(all.end(), {fit.log_likelihood, fit.log_posterior});
      for (const std::span<const double> part :
           {std::span(fit.theta), fit.covariance.flat(), fit.inverse_hessian.flat()})
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  /// Each observation's, by loops over the whole grid.
  [[nodiscard]] std::vector<double> log_likelihoods(const std::vector<double>& theta) const {
    const std::size_t across = y_.probabilities.columns();
    std::vector<double> values(data_.size());
    double total = 0;
    for (std::size_t j = 0; j < x_.probabilities.columns(); ++j) {
      for (std::size_t k = 0; k < across; ++k) {
        double log_weight = 0;
        for (std::size_t t = 0; t < theta.size(); ++t) {
          log_weight += theta[t] * softmax_.first().values(j + k, t) *
                        softmax_.second().values(j + across - 1 - k, t);
        }
        const double weight = std::exp(log_weight);
        total += weight;
        for (std::size_t i = 0; i < values.size(); ++i) {
          for (std::uint32_t t = data_.starts[i]; t < data_.starts[i + 1]; ++t) {
            values[i] += x_.probabilities(data_.terms[t].x, j) * weight *
                         y_.probabilities(data_.terms[t].y, k);
          }
        }
      }
    }
    for (double& value : values) value = std::log(value / total);
    return values;
  }

  [[nodiscard]] double log_posterior(const std::vector<double>& theta, std::size_t fit) const {
    const std::vector<double> each = log_likelihoods(theta);
    double sum = std::inner_product(each.begin(), each.end(), weights_[fit].begin(), 0.0);
    for (std::size_t t = 0; t < theta.size(); ++t)
      sum -= prior_.precision[t] * std::pow(theta[t] - prior_.mean[t], 2) / 2;
    return sum;
  }

  [[nodiscard]] const std::vector<double>& weights(std::size_t fit) const { return weights_[fit]; }
  [[nodiscard]] const censtau::core::Prior& prior() const { return prior_; }

 private:
  censtau::core::IntervalTable x_;
  censtau::core::IntervalTable y_;
  censtau::core::MixtureData data_{&x_, &y_, {0}, {}};
  censtau::core::Softmax softmax_;
  censtau::core::Prior prior_;
  std::array<std::vector<double>, 5> weights_;
};

/// Within the tolerance, which is relative for numbers above 1.
inline void expect_close(const std::vector<double>& a, const std::vector<double>& b,
                         double tolerance) {
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t i = 0; i < a.size(); ++i)
    ASSERT_NEAR(a[i], b[i], tolerance * std::max(1.0, std::abs(a[i]))) << "number " << i;
}

/// Ages that share a cause, seen at six yearly visits from about 7, as teeth are.
inline censtau::Data visited_times(std::size_t n, std::size_t times) {
  Random random(n);
  std::vector<std::pair<double, double>> children(n);
  for (auto& [cause, first_visit] : children) {
    cause = random.normal();
    first_visit = 6.5 + static_cast<double>(random.below(10)) / 10;
  }
  censtau::Data data(n);
  for (std::size_t t = 0; t < times; ++t) {
    std::vector<double> left;
    std::vector<double> right;
    for (const auto& [cause, first_visit] : children) {
      const double age = 8.5 + static_cast<double>(t % 4) / 2 + 0.7 * (cause + random.normal());
      const double visits_before = std::clamp(std::ceil(age - first_visit), 0.0, 6.0);
      left.push_back(visits_before > 0 ? first_visit + (visits_before - 1) : -kInf);
      right.push_back(visits_before < 6 ? first_visit + visits_before : kInf);
    }
    data.add_intervals(std::to_string(t), std::move(left), std::move(right));
  }
  return data;
}

}  // namespace testing_support
