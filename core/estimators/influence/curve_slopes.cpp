#include "core/estimators/influence/curve_slopes.hpp"

#include <algorithm>
#include <vector>

#include "core/shared/curves.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {
namespace {

/// The share of the curve that outlasts a row, and its slopes by the row's mass, the mass after it
/// and its probability. More mass is one more subject, who comes first.
struct Outlasting {
  Outlasting(double mass, double after, double probability) {
    for (double left = mass; left > 0;) {
      const double taken = std::min(left, 1.0);
      const double at_risk = after + left;
      const double hazard = probability * taken / at_risk;
      by_after = by_after * (1 - hazard) + share * hazard / at_risk;
      by_probability = by_probability * (1 - hazard) - share * taken / at_risk;
      share *= 1 - hazard;
      left -= taken;
    }
    if (mass > 0) by_mass = -share * probability / (after + mass);
  }

  double share = 1;
  double by_mass = 0;
  double by_after = 0;
  double by_probability = 0;
};

}  // namespace

// Each censoring time multiplies all later weights by those at risk over those who go on.
void pass_back(const CensoringCurve& step, const SlopedColumns& columns) {
  const std::span leaving = columns.values(step.leaving);
  const std::span weights = columns.values(step.out);
  const std::span weight_slopes = columns.slopes(step.out);
  const std::span slopes = columns.slopes(step.leaving);
  const std::size_t times = leaving.size() / 2;
  Buffer<double> by_later(times);
  double later = 0;
  double by_logarithm = 0;
  for (std::size_t k = times; k-- > 0;) {
    later += leaving[2 * k + 1];
    const double at_risk = later + leaving[2 * k];
    by_logarithm += weights[k + 1] * weight_slopes[k + 1];
    const double by_censored = later > 0 ? by_logarithm / at_risk : 0;
    slopes[2 * k] += by_censored;
    by_later[k] = later > 0 ? -by_censored * leaving[2 * k] / later : 0;
    later = at_risk;
  }
  double carried = 0;
  for (std::size_t k = 0; k < times; ++k) {
    slopes[2 * k] += carried;
    slopes[2 * k + 1] += carried += by_later[k];
  }
}

void pass_back(const PresmoothedJumps& step, const SlopedColumns& columns) {
  const std::span mass = columns.values(step.mass);
  const std::span probability = columns.values(step.probability);
  const std::span jumps = columns.values(step.out);
  // First the curve before each row, and then the slope by the mass after it.
  Buffer<double> by_row(mass.size());
  double surviving = 1;
  for (std::size_t row = 0; row < mass.size(); surviving -= jumps[row++])
    by_row[row] = std::max(surviving, 0.0);
  double after = 0;
  double by_surviving = 0;
  for (std::size_t row = mass.size(); row-- > 0; after += mass[row]) {
    const Outlasting own(mass[row], after, probability[row]);
    const double by_jump = columns.slopes(step.out)[row];
    const double by_share = by_row[row] * (by_surviving - by_jump);
    columns.slopes(step.mass)[row] += by_share * own.by_mass;
    columns.slopes(step.probability)[row] += by_share * own.by_probability;
    by_row[row] = by_share * own.by_after;
    by_surviving = by_jump * (1 - own.share) + by_surviving * own.share;
  }
  double carried = 0;
  for (std::size_t row = 0; row < mass.size(); carried += by_row[row++])
    columns.slopes(step.mass)[row] += carried;
}

// At the maximum, a row moves the coefficients by the inverse information times its score.
void pass_back(const Logistic& step, const SlopedColumns& columns) {
  const std::span mass = columns.values(step.mass);
  const std::span fitted = columns.values(step.out);
  shared::LogisticSums<double> sums;
  for (std::size_t r = 0; r < mass.size(); ++r) {
    const double spread = fitted[r] * (1 - fitted[r]);
    if (step.rows[r].outcome >= 0)
      sums.add(step.rows[r], columns.slopes(step.out)[r] * spread, mass[r] * spread);
  }
  const shared::Triple<double> direction = sums.solve();
  for (std::size_t r = 0; r < mass.size(); ++r) {
    const shared::LogisticRow& row = step.rows[r];
    if (row.outcome >= 0)
      columns.slopes(step.mass)[r] += (row.outcome - fitted[r]) * direction.at(row);
  }
}

// The step is linear and antisymmetric.
void pass_back(const RankScores& step, const SlopedColumns& columns) {
  std::vector<double> scores(step.mass.size);
  shared::rank_scores<double>(columns.slopes(step.out).data(), scores.size(), scores.data());
  for (std::size_t k = 0; k < scores.size(); ++k) columns.slopes(step.mass)[k] -= scores[k];
}

}  // namespace censtau::core
