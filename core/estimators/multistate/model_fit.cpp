#include "core/estimators/multistate/model_fit.hpp"

#include <Eigen/Cholesky>

#include "core/numerics/hessian.hpp"

namespace censtau::core::multistate {
namespace {

using Information = Eigen::Matrix<double, kParameters, kParameters>;
using Direction = Eigen::Matrix<double, kParameters, 1>;

// A wait's are its level, log shape, change of shape and log tail weight. The last two, and the
// narrowing, are held closer, since they matter most where the fit is extrapolated.
constexpr std::array<double, kParameters> kPriorMeans{0, 0, 0, -0.7, 0, 0, 0, -0.7, 0, 0, 0, 0, 0};
constexpr std::array<double, kParameters> kPriorSpreads{10,  2, 0.3, 1.5, 10, 2,  0.3,
                                                        1.5, 5, 1,   1.5, 1,  0.5};

Information prior_precision() {
  return Direction(kPriorSpreads.data()).array().square().inverse().matrix().asDiagonal();
}

}  // namespace

Parameters usual_start() { return {kPriorMeans.begin(), kPriorMeans.end()}; }

Objective::Point Objective::operator()(Parameters theta) const {
  std::array<Scored, kParameters> variables;
  for (std::size_t k = 0; k < kParameters; ++k) {
    variables[k].value = theta[k];
    variables[k].gradient[k] = 1;
  }
  const Laws<Scored> laws(variables);
  Point point{{std::move(theta)}};
  point.rows.resize(histories.size());
  constexpr std::size_t kRowsATask = 1024;
  workers.for_each((histories.size() + kRowsATask - 1) / kRowsATask, [&](std::size_t task) {
    for (std::size_t row = task * kRowsATask;
         row < std::min(histories.size(), (task + 1) * kRowsATask); ++row) {
      if (weights[row] > 0) point.rows[row] = histories.log_likelihood(row, laws);
    }
  });
  Scored total;
  for (std::size_t row = 0; row < histories.size(); ++row)
    total = total + point.rows[row] * weights[row];
  for (std::size_t k = 0; k < kParameters; ++k) {
    const Scored distance = (variables[k] + -kPriorMeans[k]) * (1 / kPriorSpreads[k]);
    total = total - distance * distance * 0.5;
  }
  point.value = total.value;
  point.gradient.assign(std::begin(total.gradient), std::end(total.gradient));
  return point;
}

// The outer products of the scores stand for the information, and BFGS corrects them.
std::optional<Objective::Point> maximise_from(const Objective& objective, Parameters start) {
  constexpr double kTolerance = 1e-9;
  constexpr int kRounds = 30;
  Bfgs<Objective::Point> search(objective(std::move(start)), {});
  for (int round = 0; round < kRounds; ++round) {
    Information information = prior_precision();
    for (std::size_t row = 0; row < objective.weights.size(); ++row) {
      const Direction score(search.point.rows[row].gradient);
      information.noalias() += objective.weights[row] * score * score.transpose();
    }
    search.restart(information.llt().solve(Information::Identity()));
    // Far from the maximum the information soon changes.
    search.maximise(objective,
                    {.tolerance = kTolerance, .most_steps = round < 2 ? 4 : 25, .most_growth = 4});
    if (search.converged) return std::move(search.point);
  }
  return std::nullopt;
}

Sandwich::Sandwich(const Objective& objective, const Objective::Point& best, const Rows& rows)
    : theta_(best.theta), covariance_(kParameters * kParameters, kUndefined) {
  const Eigen::LLT<Information> factor(
      information_by_differences(best, [&](std::span<Objective::Point> points) {
        for (Objective::Point& point : points) point.gradient = objective(point.theta).gradient;
      }));
  if (rows.unit_count < 2 || factor.info() != Eigen::Success) return;
  std::vector<Direction> scores(rows.unit_count, Direction::Zero());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t m = rows.starts[row]; m < rows.starts[row + 1]; ++m)
      scores[rows.units[m]] +=
          (rows.weights.empty() ? 1 : rows.weights[m]) * Direction(best.rows[row].gradient);
  }
  const auto units = static_cast<double>(rows.unit_count);
  Information meat = prior_precision();
  for (const Direction& score : scores)
    meat.noalias() += units / (units - 1) * score * score.transpose();
  Information::Map(covariance_.data()) = factor.solve(Information(factor.solve(meat).transpose()));
}

double Sandwich::standard_error(
    const std::function<double(std::span<const double>)>& function) const {
  constexpr double kStep = 1e-6;
  const double here = function(theta_);
  Direction slope;
  for (std::size_t k = 0; k < kParameters; ++k) {
    Parameters moved = theta_;
    moved[k] += kStep;
    slope[static_cast<Eigen::Index>(k)] = (function(moved) - here) / kStep;
  }
  return std::sqrt(slope.dot(Information::Map(covariance_.data()) * slope));
}

}  // namespace censtau::core::multistate
