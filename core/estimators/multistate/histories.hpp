// Each subject's contribution to the illness-death likelihood: a sum over the paths through the
// states that agree with what was observed. Let S and f be the survival function and density of
// PFS, p(s) the probability that PFS ending at s ends in death, and t the time of death or of last
// contact. Let q(w | s) be the density of death at w after a progression at s if the subject died,
// and otherwise the probability of surviving w. With
//
//   I(l, r) = the integral over l < s < r of f(s) (1 - p(s)) q(t - s | s),
//
// the contributions are
//
//   progression exactly at s                    f(s) (1 - p(s)) q(t - s | s)
//   progression between scans at l and r        I(l, r)
//   alive at t, last progression-free at l      S(t) + I(l, t)
//   dead at t, last progression-free at l       f(t) p(t) + I(l, t).
//
// tests/reference/illness_death.hpp defines the likelihood independently.
#pragma once

#include <vector>

#include "core/data/rows.hpp"
#include "core/estimators/multistate/laws.hpp"

namespace censtau::core::multistate {

/// What a death without a seen progression is taken to mean.
enum class Deaths { kAsWritten, kDirect, kMayHide };

/// A log-likelihood with its score, the gradient by theta.
using LogLikelihood = shared::Dual<kParameters>;

class Histories {
 public:
  Histories(const Rows& rows, const Times& pfs, const Times& overall, Deaths reading);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] LogLikelihood log_likelihood(std::size_t row,
                                             const IllnessDeathModel<LogLikelihood>& model) const;

  Units units{1, 1};
  /// These count subjects. Of the deaths with no progression seen, a direct one is taken to have
  /// had none, and an open one may hide one.
  std::size_t progressions = 0;
  std::size_t deaths_after = 0;
  std::size_t direct_deaths = 0;
  std::size_t open_deaths = 0;

 private:
  /// One term of a subject's sum: a path, or one quadrature node of the integral I.
  struct Path {
    enum End { kProgressionFree, kDiesFirst, kProgresses, kLivesAfter, kDiesAfter };

    End end;
    PfsTime pfs_time;
    double log_wait;
    /// This holds the quadrature weight, and the Jacobians that turn densities of log times into
    /// densities of times.
    double log_weight;
  };

  void add_progression(double time, double width, double last, bool died);
  void integrate_progression(double from, double to, double last, bool died);
  void add_subject(double left, double right, double last, bool died);

  std::vector<Path> paths_;
  /// Row r has the paths from starts_[r] up to starts_[r + 1].
  std::vector<std::size_t> starts_{0};
};

}  // namespace censtau::core::multistate
