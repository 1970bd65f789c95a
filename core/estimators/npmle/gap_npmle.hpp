// De Gruttola and Lagakos's self-consistent estimate for doubly censored data, as used by Kang and
// Kim (2021, section 2.2). The first time u and the gap v are taken as independent, with masses f
// and w on finite sets of points. A subject's likelihood is
//   the sum of f(u) w(v) over u in its first interval and u + v in its second.
// Each set has about 200 points, spread as the intervals' ends are. tests/cli/test_npmle.py checks
// that the fit is self-consistent.
#pragma once

#include "core/data/rows.hpp"
#include "core/estimators/npmle/gap_likelihood.hpp"
#include "core/model/findings.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// For each first time, a row allows one range of gaps. So prefix sums replace the paper's array of
/// indicators, of subjects by first times by gaps.
class GapNpmle {
 public:
  struct Margin {
    /// The last point is infinite, and holds the mass beyond all follow-up.
    std::vector<double> points;
    std::vector<double> masses;
  };

  /// The first time must have finite left ends. The fit advances the call's progress by `share`.
  GapNpmle(const Rows& rows, const Times& first, const Times& second, Workers& workers,
           double share);

  [[nodiscard]] const Margin& first() const { return first_; }
  [[nodiscard]] const Margin& gap() const { return gap_; }
  /// The result is empty for a row without a first event.
  [[nodiscard]] std::span<const GapOption> options(std::size_t row) const {
    return likelihood_.options(row);
  }

  void report(Findings& findings) const;

 private:
  void choose_support(const Rows& rows, const Times& first, const Times& second, Workers& workers);
  [[nodiscard]] double tolerance() const;

  Margin first_;
  Margin gap_;
  GapLikelihood likelihood_;
  double log_likelihood_ = 0;
  double optimality_gap_ = 0;
};

}  // namespace censtau::core
