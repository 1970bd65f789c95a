// De Gruttola and Lagakos's self-consistent estimate for doubly censored data, as used by Kang and
// Kim (2021, section 2.2). The first time u and the gap v are taken as independent, with masses f
// and w on finite sets of points. A subject's likelihood is
//   the sum of f(u) w(v) over u in its first interval and u + v in its second.
// Each set has about 200 points, spread as the intervals' ends are. tests/cli/test_npmle.py checks
// that the fit is self-consistent.
#pragma once

#include "core/data/rows.hpp"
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
  /// A first time that a row allows, and the gaps `begin` to `end` - 1 that go with it.
  struct Option {
    std::uint32_t first;
    std::uint32_t begin;
    std::uint32_t end;
  };

  /// The first time must have finite left ends.
  GapNpmle(const Rows& rows, const Times& first, const Times& second, const Context& context);

  [[nodiscard]] const Margin& first() const { return first_; }
  [[nodiscard]] const Margin& gap() const { return gap_; }
  /// The result is empty for a row without a first event.
  [[nodiscard]] std::span<const Option> options(std::size_t row) const {
    return std::span(options_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }

  void report(Findings& findings) const;

 private:
  struct EmProgress {
    double log_likelihood;
    double optimality_gap;
  };

  void choose_support(const Rows& rows, const Times& first, const Times& second);
  /// Takes one EM step on `masses`, which holds f and then w. The result describes the masses
  /// before the step.
  EmProgress em_step(std::vector<double>& masses) const;
  void solve(Workers& workers);

  Margin first_;
  Margin gap_;
  std::vector<double> weights_;
  double total_;
  std::vector<std::size_t> starts_{0};
  std::vector<Option> options_;
  /// For a row without a first event, the index of the earliest first time that it allows.
  std::vector<std::uint32_t> censored_from_;
  EmProgress progress_{};
};

}  // namespace censtau::core
