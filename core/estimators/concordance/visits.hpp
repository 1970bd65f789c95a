// Between visits, which pairs can be ordered depends on the visits. If those go with the score, C
// is biased even for a score that says nothing: whoever is seen later is more often a case.
//
// To first order, C - 1/2 is a sum of the score's ranks times Gehan's scores A of the time.
// Wilcoxon's scores W under the NPMLE have a mean of 0 whatever the visits, so their sum gives a
// test that stays valid. What remains of A after regression on W is mostly the visits' doing, and
// its sum estimates the bias. The check ignores any window, and needs a time without delayed entry.
#pragma once

#include "core/estimators/concordance/risk_sets.hpp"
#include "core/model/method.hpp"

namespace censtau::core::concordance {

class VisitCheck {
 public:
  VisitCheck(const Sample& sample, const RiskSets& risk, const Context& context);

  struct Verdict {
    /// That of the test by Wilcoxon's scores.
    double p_value;
    bool is_biased;
  };
  [[nodiscard]] Verdict judge(const std::function<double(std::uint32_t)>& score_of) const;

 private:
  const Sample& sample_;
  const RiskSets& risk_;
  std::vector<double> gehan_;
  std::vector<double> wilcoxon_;
  std::vector<double> remainder_;
};

}  // namespace censtau::core::concordance
