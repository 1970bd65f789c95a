#include "core/estimators/influence/curve_adjoints.hpp"

#include <algorithm>
#include <vector>

#include "core/shared/curves.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {
namespace {

/// The factor, a product of 1 - hazard over a row's subjects, by which the presmoothed Kaplan-Meier
/// curve falls at that row. With it come its partial derivatives with respect to the row's mass,
/// the mass after it, and its probability of an event. Extra mass is taken as a further subject,
/// who comes first.
struct SurvivalFactor {
  SurvivalFactor(double mass, double after, double probability) {
    for (double remaining = mass; remaining > 0;) {
      const double taken = std::min(remaining, 1.0);
      const double at_risk = after + remaining;
      const double hazard = probability * taken / at_risk;
      d_dafter = d_dafter * (1 - hazard) + value * hazard / at_risk;
      d_dprobability = d_dprobability * (1 - hazard) - value * taken / at_risk;
      value *= 1 - hazard;
      remaining -= taken;
    }
    if (mass > 0) d_dmass = -value * probability / (after + mass);
  }

  double value = 1;
  double d_dmass = 0;
  double d_dafter = 0;
  double d_dprobability = 0;
};

}  // namespace

// Censoring time k multiplies every later weight by at_risk / later, where at_risk = later +
// censored. So the adjoint of that factor's logarithm is the sum of weight * d_weight over the
// later weights, and the logarithm has the derivatives
//   1 / at_risk with respect to censored,   -censored / (at_risk later) with respect to later.
// The second loop gives each group the adjoints of the earlier risk sets that it is in.
void add_adjoints(const CensoringCurve& step, const AdjointColumns& columns) {
  const std::span leaving = columns.values(step.leaving);
  const std::span weights = columns.values(step.out);
  const std::span d_weights = columns.adjoints(step.out);
  const std::span adjoints = columns.adjoints(step.leaving);
  const std::size_t times = leaving.size() / 2;
  Buffer<double> d_later(times);
  double later = 0;
  double d_log_factor = 0;
  for (std::size_t k = times; k-- > 0;) {
    later += leaving[2 * k + 1];
    const double at_risk = later + leaving[2 * k];
    d_log_factor += weights[k + 1] * d_weights[k + 1];
    const double d_censored = later > 0 ? d_log_factor / at_risk : 0;
    adjoints[2 * k] += d_censored;
    d_later[k] = later > 0 ? -d_censored * leaving[2 * k] / later : 0;
    later = at_risk;
  }
  double cumulative = 0;
  for (std::size_t k = 0; k < times; ++k) {
    adjoints[2 * k] += cumulative;
    adjoints[2 * k + 1] += cumulative += d_later[k];
  }
}

// With S the curve before a row and f the row's factor, its jump is S (1 - f), and the curve after
// it is S f.
void add_adjoints(const PresmoothedJumps& step, const AdjointColumns& columns) {
  const std::span mass = columns.values(step.mass);
  const std::span probability = columns.values(step.probability);
  const std::span jumps = columns.values(step.out);
  // Two arrays share this buffer: a row's d_after replaces its survival_before once that is used.
  Buffer<double> by_row(mass.size());
  const std::span<double> survival_before(by_row.data(), by_row.size());
  const std::span<double> d_after = survival_before;
  double surviving = 1;
  for (std::size_t row = 0; row < mass.size(); surviving -= jumps[row++])
    survival_before[row] = std::max(surviving, 0.0);
  double after = 0;
  double d_surviving = 0;
  for (std::size_t row = mass.size(); row-- > 0; after += mass[row]) {
    const SurvivalFactor factor(mass[row], after, probability[row]);
    const double d_jump = columns.adjoints(step.out)[row];
    const double d_factor = survival_before[row] * (d_surviving - d_jump);
    columns.adjoints(step.mass)[row] += d_factor * factor.d_dmass;
    columns.adjoints(step.probability)[row] += d_factor * factor.d_dprobability;
    d_after[row] = d_factor * factor.d_dafter;
    d_surviving = d_jump * (1 - factor.value) + d_surviving * factor.value;
  }
  double cumulative = 0;
  for (std::size_t row = 0; row < mass.size(); cumulative += d_after[row++])
    columns.adjoints(step.mass)[row] += cumulative;
}

// The fit solves sum mass z (y - p) = 0, with z a row's covariates. By the implicit function
// theorem, a row's mass moves the coefficients by I^-1 z (y - p), where I is the information. So
// one solve of I direction = sum d_p p (1 - p) z serves every row.
void add_adjoints(const Logistic& step, const AdjointColumns& columns) {
  const std::span mass = columns.values(step.mass);
  const std::span fitted = columns.values(step.out);
  shared::LogisticSums<double> sums;
  for (std::size_t r = 0; r < mass.size(); ++r) {
    const double variance = fitted[r] * (1 - fitted[r]);
    if (step.rows[r].outcome >= 0)
      sums.add(step.rows[r], columns.adjoints(step.out)[r] * variance, mass[r] * variance);
  }
  const shared::Triple<double> direction = sums.solve();
  for (std::size_t r = 0; r < mass.size(); ++r) {
    const shared::LogisticRow& row = step.rows[r];
    if (row.outcome >= 0)
      columns.adjoints(step.mass)[r] += (row.outcome - fitted[r]) * direction.at(row);
  }
}

// The step multiplies by the matrix sign(i - j), whose transpose is its negative.
void add_adjoints(const RankScores& step, const AdjointColumns& columns) {
  std::vector<double> scores(step.mass.size);
  shared::rank_scores<double>(columns.adjoints(step.out).data(), scores.size(), scores.data());
  for (std::size_t k = 0; k < scores.size(); ++k) columns.adjoints(step.mass)[k] -= scores[k];
}

}  // namespace censtau::core
