#include "core/estimators/pairs/wide_cells.hpp"

#include <bit>

#include "core/estimators/pairs/independence.hpp"
#include "core/inference/intervals.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core {

WideColumn::WideColumn(const Times& values, std::span<const shared::Rank> ranks)
    : time(&values), complete(values.missing() == 0), present((values.size() + 63) / 64) {
  if (values.censoring().exact + values.missing() < values.size()) censored.resize(present.size());
  std::uint32_t top = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    top = std::max(top, ranks[i].high);
    if (values.is_missing(i)) continue;
    present[i / 64] |= std::uint64_t{1} << i % 64;
    if (!values.is_exact(i)) censored[i / 64] |= std::uint64_t{1} << i % 64;
  }
  // Each entry first counts the subjects with one exact value, and is then replaced by the number
  // of that value's tie.
  Buffer<std::uint32_t> by_value(top / 2 + 1, 0);
  for (std::size_t i = 0; i < values.size(); ++i)
    by_value[ranks[i].high / 2] += values.is_exact(i) ? 1 : 0;
  for (std::uint32_t& entry : by_value) entry = entry > 1 ? ++tie_count : 0;
  tie.resize(tie_count > 0 ? values.size() : 0);
  for (std::size_t i = 0; i < tie.size(); ++i)
    tie[i] = values.is_exact(i) ? by_value[ranks[i].high / 2] : 0;
}

std::vector<std::uint32_t> WideColumn::rows_with(const WideColumn& other) const {
  std::vector<std::uint32_t> rows;
  for (std::uint32_t i = 0; i < time->size(); ++i) {
    if (has(i) && other.has(i)) rows.push_back(i);
  }
  return rows;
}

void ColumnTies::count(const WideColumn& column, const WideColumn& among) {
  others.assign(column.tie_count + 1, 0);
  for (std::size_t i = 0; i < column.tie.size(); ++i) others[column.tie[i]] += among.has(i) ? 1 : 0;
  others[0] = 0;
  pairs = triples = 0;
  for (std::uint32_t& entry : others) {
    const double size = entry;
    pairs += size * (size - 1) / 2;
    triples += size * (size - 1) * (size - 2);
    entry -= entry > 0 ? 1 : 0;
  }
}

void CellFinisher::begin(const WideColumn& x, const WideColumn& y) {
  columns_ = {&x, &y};
  n_ = subjects_;
  censored_ = !x.censored.empty() || !y.censored.empty();
  if (x.complete && y.complete) return;
  n_ = 0;
  std::uint64_t censored = 0;
  for (std::size_t w = 0; w < x.present.size(); ++w) {
    n_ += std::popcount(x.present[w] & y.present[w]);
    if (!x.censored.empty()) censored |= x.censored[w] & y.present[w];
    if (!y.censored.empty()) censored |= y.censored[w] & x.present[w];
  }
  censored_ = censored != 0;
}

const ColumnTies& CellFinisher::ties_of(std::size_t side) {
  const WideColumn& other = *columns_[1 - side];
  if (ties_counted_[side] != columns_[side] || !other.complete)
    ties_[side].count(*columns_[side], other);
  ties_counted_[side] = other.complete ? columns_[side] : nullptr;
  return ties_[side];
}

void CellFinisher::drop_absent(std::span<double> values) const {
  if (n_ == subjects_) return;
  for (std::size_t i = 0, kept = 0; i < subjects_; ++i) {
    values[kept] = values[i];
    kept += columns_[0]->has(i) && columns_[1]->has(i) ? 1 : 0;
  }
}

double CellFinisher::jackknife_error(const PairTotals& totals) {
  // Where every left-out coefficient has one denominator, their variance is that of the subjects'
  // scores over its square, which saves a division for each subject.
  if (wanted_.method == CENSTAU_METHOD_OAKES ||
      (wanted_.method == CENSTAU_METHOD_KENDALL && totals.tied_x + totals.tied_y == 0)) {
    drop_absent(score_);
    return std::sqrt(jackknife_variance(std::span(score_).first(n_))) /
           (totals.all - static_cast<double>(n_ - 1));
  }
  const auto tied_with = [&](std::size_t side, double tied_pairs, std::size_t i) -> double {
    return tied_pairs > 0 ? ties_[side].others[columns_[side]->tie[i]] : 0;
  };
  const auto without = [&](std::size_t i) {
    return PairTotals(totals).add(
        {(ordered_[i] + score_[i]) / 2, (ordered_[i] - score_[i]) / 2, static_cast<double>(n_ - 1),
         tied_with(0, totals.tied_x, i), tied_with(1, totals.tied_y, i)},
        -1);
  };
  const std::span left_out = sized(left_out_);
  coefficients_without_each(wanted_.method, without, 0, left_out);
  drop_absent(left_out);
  return std::sqrt(jackknife_variance(left_out.first(n_)));
}

// A column's stored residuals serve only if the other column leaves out none of its subjects.
ScoreTest CellFinisher::score_test() const {
  std::array<std::optional<RankResiduals>, 2> of_cell;
  const auto residuals_of = [&](std::size_t side) -> const RankResiduals& {
    const WideColumn& column = *columns_[side];
    if (column.residuals && column.residuals->residuals.size() == n_) return *column.residuals;
    return of_cell[side].emplace(column.time->subset(column.rows_with(*columns_[1 - side])),
                                 std::span<const double>(), context_);
  };
  const RankResiduals& x = residuals_of(0);
  const RankResiduals& y = residuals_of(1);
  return {ScoreMoments::of(x, y, as_const_vector(x.residuals).dot(as_const_vector(y.residuals)),
                           as_const_vector(x.variances).dot(as_const_vector(y.variances))),
          kInfinity};
}

WideCell CellFinisher::finish(double concordant, double discordant) {
  WideCell cell{.n = n_};
  const auto warn_if = [&](CellWarning which, bool holds) {
    cell.warnings |= holds ? 1U << which : 0;
  };
  warn_if(kOmits, n_ < subjects_);
  if (concordant + discordant == 0) {
    warn_if(n_ < 2 ? kTooFew : kNoPairs, true);
    return cell;
  }
  warn_if(kNotTau, censored_);
  const auto n = static_cast<double>(n_);
  PairTotals totals{concordant, discordant, n * (n - 1) / 2};
  const bool tied = columns_[0]->tie_count + columns_[1]->tie_count > 0 && !censored_ &&
                    (wanted_.method == CENSTAU_METHOD_KENDALL || wanted_.p_value);
  if (tied) {
    totals.tied_x = ties_of(0).pairs;
    totals.tied_y = ties_of(1).pairs;
  }
  cell.estimate = coefficient(wanted_.method, totals, 0);
  if (wanted_.p_value && !censored_)
    cell.p_value =
        permutation_p_value(n_, totals, tied ? ties_[0].triples : 0, tied ? ties_[1].triples : 0);
  if (censored_ && (wanted_.p_value || wanted_.se)) {
    const ScoreTest test = score_test();
    if (wanted_.p_value) cell.p_value = test.p_value;
    warn_if(kFewJointEvents, wanted_.se && test.few_events);
  }
  if (!wanted_.se) return cell;

  cell.se = jackknife_error(totals);
  warn_if(kNoError, std::isnan(cell.se));
  if (!std::isnan(cell.se) && has_no_spread(cell.estimate, cell.se)) {
    cell.se = 0;
    warn_if(kNoInterval, true);
  }
  return cell;
}

}  // namespace censtau::core
