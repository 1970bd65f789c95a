#pragma once

#include "pairs.hpp"

namespace reference {

/// Gehan's loss for the time y on its own scale, and then its subgradient.
inline std::vector<double> gehan(const Subjects& subjects,
                                 const std::vector<std::vector<double>>& x,
                                 const std::vector<double>& beta) {
  std::vector<double> sums(beta.size() + 1, 0.0);
  double total = 0;
  for (const Subject& subject : subjects) total += subject.weight;
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    for (std::size_t j = 0; j < subjects.size(); ++j) {
      double excess = subjects[j].y.left - subjects[i].y.right;
      for (std::size_t k = 0; k < beta.size(); ++k) excess -= (x[j][k] - x[i][k]) * beta[k];
      if (!(excess > 0)) continue;
      const double weight = subjects[i].weight * subjects[j].weight / (total * total);
      sums[0] += weight * excess;
      for (std::size_t k = 0; k < beta.size(); ++k) sums[k + 1] += weight * (x[i][k] - x[j][k]);
    }
  }
  return sums;
}

}  // namespace reference
