// The likelihood of gap_npmle.hpp, and its derivatives. With f the masses of the first times and w
// those of the gaps, a row with a first event has the likelihood
//   L = the sum over its first times j of f(j) S(j),
// where S(j) is the total of w over the range of gaps that goes with j. For any other row, L is the
// total of f after its censoring. A vector of `masses` holds f and then w. Tail sums give each
// range's total, and a term that a range shares is marked at its ends and filled in by a running
// sum. So each function here takes one step for each option.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace censtau::core {

/// A first time that a row allows, and the gaps `begin` to `end` - 1 that go with it.
struct GapOption {
  std::uint32_t first;
  std::uint32_t begin;
  std::uint32_t end;
};

class GapLikelihood {
 public:
  GapLikelihood() = default;
  GapLikelihood(std::size_t firsts, std::size_t gaps) : firsts_(firsts), gaps_(gaps) {}

  /// Adds an option to the next row. They come in order of first time.
  void add_option(GapOption option) { options_.push_back(option); }
  /// A row that has no options is censored, and allows the first times from `earliest_first` on.
  void end_row(double weight, std::uint32_t earliest_first);

  [[nodiscard]] std::size_t firsts() const { return firsts_; }
  [[nodiscard]] std::size_t points() const { return firsts_ + gaps_; }
  [[nodiscard]] std::size_t option_count() const { return options_.size(); }
  [[nodiscard]] std::span<const GapOption> options(std::size_t row) const {
    return std::span(options_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }
  [[nodiscard]] double total_weight() const { return total_weight_; }
  /// The weight of the rows that inform a point's margin.
  [[nodiscard]] double margin_weight(std::size_t point) const {
    return point < firsts_ ? total_weight_ : weight_with_first_event_;
  }

  struct Value {
    std::vector<double> masses;
    /// Each row's L.
    std::vector<double> likelihoods;
    double log_likelihood = 0;
    std::vector<double> gradient;
    /// At a maximum no derivative exceeds its margin's weight. This is the largest excess.
    double optimality_gap = 0;
  };
  [[nodiscard]] Value at(std::vector<double> masses) const;

  /// The information is minus the Hessian of the log-likelihood.
  [[nodiscard]] std::vector<double> information_times(const Value& value,
                                                      std::span<const double> direction) const;
  [[nodiscard]] std::vector<double> information_diagonal(const Value& value) const;
  /// Returns a copy without the options of the other first times. Given a Value of the whole, it
  /// has the information of the points that are `kept`, but for the terms of the others' masses.
  [[nodiscard]] GapLikelihood restricted_to(const std::vector<bool>& kept) const;

 private:
  static constexpr std::uint32_t kNotCensored = UINT32_MAX;

  std::size_t firsts_ = 0;
  std::size_t gaps_ = 0;
  std::vector<double> weights_;
  double total_weight_ = 0;
  double weight_with_first_event_ = 0;
  std::vector<std::size_t> starts_{0};
  std::vector<GapOption> options_;
  std::vector<std::uint32_t> censored_from_;
};

}  // namespace censtau::core
