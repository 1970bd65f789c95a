#pragma once

#include "core/data/rows.hpp"
#include "core/model/findings.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// De Gruttola and Lagakos's estimate of the first time's and the gap's distributions, taken to be
/// independent, on finite sets of points. For each first time a row allows a range of gaps, so
/// running sums stand in for their array of rows by first times by gaps.
class GapNpmle {
 public:
  struct Margin {
    std::vector<double> points;  // The last is infinite: beyond all follow-up.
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
  /// Empty for a row without a first event.
  [[nodiscard]] std::span<const Option> options(std::size_t row) const {
    return std::span(options_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }

  void report(Findings& findings) const;

 private:
  struct Pass {
    double log_likelihood;
    double gap;
  };

  void lay_out(const Rows& rows, const Times& first, const Times& second);
  /// One step of EM on the two margins' masses, one after the other in `masses`.
  Pass step(std::vector<double>& masses) const;
  void solve(Workers& workers);

  Margin first_;
  Margin gap_;
  std::vector<double> weights_;
  double total_;
  std::vector<std::size_t> starts_{0};
  std::vector<Option> options_;
  std::vector<std::uint32_t> censored_from_;  // The first point allowed, without a first event.
  Pass last_{};
};

}  // namespace censtau::core
