// A small smooth likelihood, and every kind of evaluation of it.
#pragma once

#include <gtest/gtest.h>

#include "core/backend/mixture.hpp"
#include "core/smooth/model.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

class MixtureCase {
 public:
  static constexpr std::size_t kWeightVectors = 3;

  /// Each observation has from 1 to `most_terms` terms.
  MixtureCase(std::uint32_t n, censtau::core::Sizes grid, censtau::core::Sizes basis,
              std::size_t most_terms)
      : x_grid_(grid[0]),
        y_grid_(grid[1]),
        x_(n, grid[0]),
        y_(n / 2 + 1, grid[1]),
        data_{&x_, &y_, {0}, {}},
        model_(x_grid_, y_grid_, basis, censtau::core::dense_kernels(CENSTAU_SIMD_PORTABLE)) {
    Random random(n);
    const auto fill = [&](const censtau::core::Grid& on, censtau::core::Matrix& table) {
      for (std::size_t r = 0; r < table.rows(); ++r) {
        const double low = 4 * random.uniform() - 2;
        on.add_components(low, r % 5 == 4 ? kInf : low + 0.6 * static_cast<double>(r % 3), 1,
                          table.row(r));
      }
    };
    fill(x_grid_, x_);
    fill(y_grid_, y_);
    for (std::uint32_t i = 0; i < n; ++i) {
      for (std::uint32_t t = 0; t <= i % most_terms; ++t) {
        data_.terms.push_back(
            {std::min(i + t, n - 1), static_cast<std::uint32_t>(random.below(y_.rows()))});
      }
      data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
    }
    for (std::size_t i = 0; i < kWeightVectors * n; ++i)
      weights_.push_back(i % 4 == 1 ? 0 : random.exponential());
    for (std::size_t v = 0; v < kVectors; ++v) {
      for (const double normal : model_.normal(0.4)) theta_.push_back(normal + random.normal());
      which_.push_back(static_cast<std::uint32_t>(v % kWeightVectors));
    }
  }
  MixtureCase(const MixtureCase&) = delete;
  MixtureCase& operator=(const MixtureCase&) = delete;

  /// A batch's log-likelihoods and gradients; then a lone fit's, its surplus, weights and
  /// information. All are asked for at once, and then `rounds - 1` times more.
  [[nodiscard]] std::vector<double> numbers(censtau::core::MixtureBackend& backend,
                                            int rounds = 1) const {
    const std::size_t size = model_.size();
    const auto all = backend.hold(data_, weights_);
    const auto lone = backend.hold(data_, std::span(weights_).first(data_.size()));
    const std::span first = std::span(theta_).first(size);
    std::vector<double> out((kVectors + 1) * (size + 1));
    censtau::core::Matrix surplus;
    censtau::core::Matrix information;
    censtau::core::Matrix c;
    const std::vector<censtau::core::MixtureTask> tasks{
        {lone.get(), &model_, first, {}, {}, nullptr, &information},
        {all.get(), &model_, theta_, which_, std::span(out).first(kVectors * (size + 1))},
        {lone.get(), &model_, first, {}, std::span(out).last(size + 1), &surplus, nullptr, &c}};
    for (int round = 0; round < rounds; ++round) backend.evaluate(tasks);
    for (const auto* table : {&surplus, &c})
      out.insert(out.end(), table->flat().begin(), table->flat().end());
    for (std::size_t r = 0; r < size; ++r)
      out.insert(out.end(), information.row(r), information.row(r) + r + 1);
    return out;
  }

  /// The batch's log-likelihoods, from their definition.
  [[nodiscard]] std::vector<double> defined() const {
    std::vector<double> values;
    for (std::size_t v = 0; v < kVectors; ++v) {
      const auto c = model_.weights(std::span(theta_).subspan(v * model_.size(), model_.size()));
      double& value = values.emplace_back();
      for (std::size_t i = 0; i < data_.size(); ++i) {
        double likelihood = 0;
        for (std::uint32_t t = data_.starts[i]; t < data_.starts[i + 1]; ++t) {
          for (std::size_t cell = 0; cell < c.rows() * c.columns(); ++cell) {
            const std::size_t j = cell / c.columns();
            const std::size_t k = cell % c.columns();
            likelihood += x_(data_.terms[t].x, j) * c(j, k) * y_(data_.terms[t].y, k);
          }
        }
        value += weights_[which_[v] * data_.size() + i] * std::log(likelihood);
      }
    }
    return values;
  }

 private:
  static constexpr std::size_t kVectors = 11;

  censtau::core::Grid x_grid_;
  censtau::core::Grid y_grid_;
  censtau::core::Matrix x_;
  censtau::core::Matrix y_;
  censtau::core::MixtureData data_;
  censtau::core::Model model_;
  std::vector<double> weights_;
  std::vector<double> theta_;
  std::vector<std::uint32_t> which_;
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
