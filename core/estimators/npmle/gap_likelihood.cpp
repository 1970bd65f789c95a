#include "core/estimators/npmle/gap_likelihood.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

/// The totals of a vector over ranges of each margin. The sums run from the far end, so that the
/// small tails that censored rows need are accurate.
class TailSums {
 public:
  TailSums(std::span<const double> both, std::size_t firsts)
      : first_(tails_of(both.first(firsts))), gap_(tails_of(both.subspan(firsts))) {}

  [[nodiscard]] double firsts_from(std::uint32_t first) const { return first_[first]; }
  [[nodiscard]] double gaps_of(const GapOption& option) const {
    return gap_[option.begin] - gap_[option.end];
  }

 private:
  static std::vector<double> tails_of(std::span<const double> values) {
    std::vector<double> tails(values.size() + 1, 0.0);
    for (std::size_t k = values.size(); k-- > 0;) tails[k] = tails[k + 1] + values[k];
    return tails;
  }

  std::vector<double> first_;
  std::vector<double> gap_;
};

/// Adds up terms for single first times, and for ranges of either margin.
class PointSums {
 public:
  PointSums(std::size_t firsts, std::size_t gaps)
      : sums_(firsts, 0.0), first_changes_(firsts, 0.0), gap_changes_(gaps + 1, 0.0) {}

  void add_to_first(std::uint32_t first, double term) { sums_[first] += term; }
  void add_to_firsts_from(std::uint32_t first, double term) { first_changes_[first] += term; }
  void add_to_gaps(std::uint32_t begin, std::uint32_t end, double term) {
    gap_changes_[begin] += term;
    // Most ranges of a censored cohort run to the last gap. Each mark there would wait for the one
    // before, and none is ever read.
    if (end + 1 < gap_changes_.size()) gap_changes_[end] -= term;
  }

  [[nodiscard]] std::vector<double> totals() && {
    double running = 0;
    for (std::size_t j = 0; j < first_changes_.size(); ++j)
      sums_[j] += running += first_changes_[j];
    running = 0;
    for (std::size_t h = 0; h + 1 < gap_changes_.size(); ++h)
      sums_.push_back(running += gap_changes_[h]);
    return std::move(sums_);
  }

 private:
  std::vector<double> sums_;
  std::vector<double> first_changes_;
  std::vector<double> gap_changes_;
};

}  // namespace

void GapLikelihood::end_row(double weight, std::uint32_t earliest_first) {
  const bool censored = options_.size() == starts_.back();
  starts_.push_back(options_.size());
  censored_from_.push_back(censored ? earliest_first : kNotCensored);
  weights_.push_back(weight);
  total_weight_ += weight;
  weight_with_first_event_ += censored ? 0 : weight;
}

GapLikelihood::Value GapLikelihood::at(std::vector<double> masses) const {
  const TailSums tails(masses, firsts_);
  PointSums gradient(firsts_, gaps_);
  std::vector<double> likelihoods(weights_.size());
  double log_likelihood = 0;
  for (std::size_t r = 0; r < weights_.size(); ++r) {
    const bool censored = censored_from_[r] != kNotCensored;
    double likelihood = censored ? tails.firsts_from(censored_from_[r]) : 0;
    for (const GapOption& o : options(r)) likelihood += masses[o.first] * tails.gaps_of(o);
    likelihoods[r] = likelihood;
    const double ratio = weights_[r] / likelihood;
    if (censored) gradient.add_to_firsts_from(censored_from_[r], ratio);
    for (const GapOption& o : options(r)) {
      gradient.add_to_first(o.first, ratio * tails.gaps_of(o));
      gradient.add_to_gaps(o.begin, o.end, ratio * masses[o.first]);
    }
  }
  for (std::size_t r = 0; r < weights_.size(); ++r)
    log_likelihood += weights_[r] * std::log(likelihoods[r]);
  Value value{std::move(masses), std::move(likelihoods), log_likelihood,
              std::move(gradient).totals()};
  for (std::size_t k = 0; k < points(); ++k)
    value.optimality_gap = std::max(value.optimality_gap, value.gradient[k] - margin_weight(k));
  return value;
}

// A row adds (weight / L) S(j) to the gradient in f(j), and (weight / L) f(j) to that in each of
// j's gaps. The product rule gives the change in these along the direction, in which L changes by
// the sum of df(j) S(j) + f(j) dS(j).
std::vector<double> GapLikelihood::information_times(const Value& value,
                                                     std::span<const double> direction) const {
  const std::vector<double>& masses = value.masses;
  const TailSums tails(masses, firsts_);
  const TailSums tail_changes(direction, firsts_);
  PointSums product(firsts_, gaps_);
  for (std::size_t r = 0; r < weights_.size(); ++r) {
    const bool censored = censored_from_[r] != kNotCensored;
    double change = censored ? tail_changes.firsts_from(censored_from_[r]) : 0;
    for (const GapOption& o : options(r))
      change += direction[o.first] * tails.gaps_of(o) + masses[o.first] * tail_changes.gaps_of(o);
    const double ratio = weights_[r] / value.likelihoods[r];
    const double ratio_fall = ratio * change / value.likelihoods[r];
    if (censored) product.add_to_firsts_from(censored_from_[r], ratio_fall);
    for (const GapOption& o : options(r)) {
      product.add_to_first(o.first,
                           ratio_fall * tails.gaps_of(o) - ratio * tail_changes.gaps_of(o));
      product.add_to_gaps(o.begin, o.end,
                          ratio_fall * masses[o.first] - ratio * direction[o.first]);
    }
  }
  return std::move(product).totals();
}

// L is linear in each mass, so a row adds weight / L^2 times the square of L's derivative. For a
// gap, that derivative is the total of f over the options that hold it. A later first time goes
// with shorter gaps, so from the last option back both ends of the ranges ascend, and a merge of
// them finds each stretch of gaps over which the total is constant.
std::vector<double> GapLikelihood::information_diagonal(const Value& value) const {
  const TailSums tails(value.masses, firsts_);
  PointSums diagonal(firsts_, gaps_);
  for (std::size_t r = 0; r < weights_.size(); ++r) {
    const double factor = weights_[r] / value.likelihoods[r] / value.likelihoods[r];
    if (censored_from_[r] != kNotCensored) diagonal.add_to_firsts_from(censored_from_[r], factor);
    const std::span<const GapOption> row = options(r);
    for (const GapOption& o : row)
      diagonal.add_to_first(o.first, factor * tails.gaps_of(o) * tails.gaps_of(o));
    double derivative = 0;
    std::uint32_t from = 0;
    for (auto opening = row.rbegin(), closing = opening; closing != row.rend();) {
      const bool opens = opening != row.rend() && opening->begin < closing->end;
      const std::uint32_t to = opens ? opening->begin : closing->end;
      if (from < to) diagonal.add_to_gaps(from, to, factor * derivative * derivative);
      from = to;
      derivative += opens ? value.masses[(opening++)->first] : -value.masses[(closing++)->first];
    }
  }
  return std::move(diagonal).totals();
}

GapLikelihood GapLikelihood::restricted_to(const std::vector<bool>& kept) const {
  GapLikelihood part(firsts_, gaps_);
  for (std::size_t r = 0; r < weights_.size(); ++r) {
    for (const GapOption option : options(r)) {
      if (kept[option.first]) part.add_option(option);
    }
    part.starts_.push_back(part.options_.size());
  }
  part.weights_ = weights_;
  part.total_weight_ = total_weight_;
  part.weight_with_first_event_ = weight_with_first_event_;
  part.censored_from_ = censored_from_;
  return part;
}

}  // namespace censtau::core
