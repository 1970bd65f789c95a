// From each subject's pair sums to the sample's, with or without one unit.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// Sums of the pairs' weights.
struct PairTotals {
  double concordant = 0;
  double discordant = 0;
  double all = 0;
  double tied_x = 0;
  double tied_y = 0;

  [[nodiscard]] double score() const { return concordant - discordant; }

  PairTotals& add(const PairTotals& other, double times) {
    concordant += times * other.concordant;
    discordant += times * other.discordant;
    all += times * other.all;
    tied_x += times * other.tied_x;
    tied_y += times * other.tied_y;
    return *this;
  }
};

/// The ratio of counts that `method` takes (see count_methods.hpp). `noise` is the most that
/// rounding can leave of a weighted total that is really 0. The jackknife calls this for each unit.
[[gnu::always_inline]] inline double coefficient(int method, const PairTotals& totals,
                                                 double noise) {
  const auto share_of = [&](double pairs) {
    return pairs > noise ? std::clamp(totals.score() / pairs, -1.0, 1.0) : kUndefined;
  };
  if (method == CENSTAU_METHOD_CONDITIONAL) return share_of(totals.concordant + totals.discordant);
  if (method != CENSTAU_METHOD_KENDALL) return share_of(totals.all);
  const double untied_x = totals.all - totals.tied_x;
  const double untied_y = totals.all - totals.tied_y;
  return std::min(untied_x, untied_y) > noise ? share_of(std::sqrt(untied_x * untied_y))
                                              : kUndefined;
}

/// Fills `left_out` with the coefficient without each unit, whose totals `without(unit)` gives.
template <class Without>
void coefficients_without_each(int method, Without without, double noise,
                               std::span<double> left_out) {
  for (std::size_t unit = 0; unit < left_out.size(); ++unit)
    left_out[unit] = coefficient(method, without(unit), noise);
}

/// Counts the pairs of each kind. The sums must be unweighted.
censtau_pair_counts count_pairs(const PairSums& sums, std::size_t rows,
                                const Frequencies& frequencies = {});

/// Hands `record` each pair of times' unweighted counts, and then `consume` its weighted sums. The
/// sums of a counted row are those of any one of its subjects.
void sum_sample_pairs(const Sample& sample, std::span<const TimePair> pairs, bool per_subject,
                      Backend& backend,
                      const std::function<void(std::size_t pair, censtau_pair_counts)>& record,
                      const Backend::PairConsumer& consume);

class SampleTotals {
 public:
  SampleTotals(const Sample& sample, TimePair pair, const PairSums& sums, const Context& context);

  [[nodiscard]] const PairTotals& whole() const { return whole_; }
  /// The weight of the pairs whose score censoring hides.
  [[nodiscard]] double unordered() const { return unordered_; }

  /// The totals without one subject or cluster. A total is a sum over pairs, so subtracting the
  /// unit's pairs gives the exact jackknife in O(1). The sums must have been kept by subject.
  [[nodiscard]] PairTotals without(std::size_t unit) const {
    return PairTotals(whole_).add(by_cluster_.empty() ? of_subject(unit) : by_cluster_[unit], -1);
  }

 private:
  [[nodiscard]] PairTotals of_subject(std::size_t i) const {
    const double weight = sample_.weight(i);
    const auto weighted = [&](const Buffer<double>& with) {
      return with.empty() ? 0 : weight * with[i];
    };
    return {weighted(sums_.concordant_with), weighted(sums_.discordant_with),
            weight * (total_weight_ - weight), weighted(sums_.tied_x_with),
            weighted(sums_.tied_y_with)};
  }
  void total_clusters(TimePair pair, const Context& context);

  const Sample& sample_;
  const PairSums& sums_;
  double total_weight_;
  PairTotals whole_;
  double unordered_;
  /// For each cluster, the totals of the pairs with a member in it.
  std::vector<PairTotals> by_cluster_;
};

/// The sums, totals and unweighted counts of a few pairs of the sample's times.
void total_pairs(const Sample& sample, std::span<const TimePair> pairs, const Context& context,
                 std::span<PairSums> sums, std::span<std::optional<SampleTotals>> totals,
                 std::span<censtau_pair_counts> counts);

}  // namespace censtau::core
