// The comparable pairs with their masses m_ij, and the sums over them that no score changes.
#pragma once

#include "core/estimators/concordance/risk_sets.hpp"

namespace censtau::core::concordance {

/// One score's sums over the pairs.
struct ScoreTotals {
  double concordant = 0;
  double discordant = 0;
  double tied = 0;
};

class WeightedPairs {
 public:
  WeightedPairs(const FollowUp& follow_up, bool undo_censoring);

  /// Writes sum_j (m_ij s_ij + m_ji s_ji) for each subject i, where s_ij = sign(x_i - x_j).
  ScoreTotals add_up(std::span<const shared::ScoreSums> sums, std::span<double> net) const;

  RiskSets risk;
  std::vector<ComparablePairs> pairs;
  /// The case weights of the subjects that are scored and of those that estimate G, each 0 for the
  /// others. The second are scaled to whole numbers, and are empty for Harrell's C.
  std::vector<double> scored_weights;
  std::vector<double> censoring_weights;

  /// Each subject's mass of pairs, sum_j (m_ij + m_ji), and M, which is half of their total.
  Buffer<double> mass;
  double total = 0;
  /// For each stratum, the sum over its subjects of (sum_j (m_ij - m_ji))^2, the square of Gehan's
  /// score.
  std::vector<double> squared_gehan_scores;
  std::size_t cases = 0;
  /// So many of the cases have no weight, because G cannot be estimated at their time.
  std::size_t weightless_cases = 0;

 private:
  /// A subject's masses, and those of all its partners, in the whole numbers of one set.
  struct Partners {
    double case_mass;
    double control_mass;
    double controls;
    double cases;
  };

  void add_set(PairSet set, std::span<const double> inverse_chances);

  std::vector<Buffer<Partners>> partners_;
};

}  // namespace censtau::core::concordance
