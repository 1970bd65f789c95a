// Gehan's loss (core/backend/gehan.hpp) from one sort of the residuals. Let B_i be the total weight
// of the right ends strictly below l_i, and A_i that of the left ends strictly above r_i.
// Collecting each subject's terms in the double sum gives
//   loss        = sum_i w_i (l_i B_i - r_i A_i),
//   subgradient = sum_i w_i (A_i - B_i) x_i.
// A pair with l_j = r_i adds to neither. tests/unit/gehan_test.cpp checks both.
#include "cpu/gehan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "core/data/key_sort.hpp"
#include "core/shared/gehan.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/gehan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The loops are plain ones, which the compiler vectorises for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

class CpuGehan final : public core::GehanEvaluator {
 public:
  CpuGehan(const core::GehanData& data, core::Workers& workers)
      : data_(data), n_(data.left.size()), workers_(workers) {
    for (std::uint32_t i = 0; i < n_; ++i) {
      const bool has_left = std::isfinite(data.left[i]);
      const bool has_right = std::isfinite(data.right[i]);
      left_.push_back(has_left ? data.left[i] : 0);
      right_.push_back(has_right ? data.right[i] : 0);
      const bool is_interval = has_left && has_right && left_[i] != right_[i];
      values_.push_back(has_left ? left_[i] : right_[i]);
      sides_.push_back({has_left ? 1.0 : 0.0, has_right && !is_interval ? 1.0 : 0.0});
      if (is_interval) interval_censored_.push_back(i);
    }
  }

  void set_weights(std::span<const double> weights) override { weights_ = weights; }

  void evaluate(std::span<const double> coefficients, std::span<const std::uint32_t> weight_index,
                std::span<double> results) override {
    const std::size_t p = data_.terms;
    const auto evaluate_vector = [&](std::size_t v) HWY_ATTR {
      std::unique_ptr<Scratch> scratch = borrow();
      evaluate_one(coefficients.subspan(v * p, p), &weights_[weight_index[v] * n_], *scratch,
                   &results[v * (p + 1)]);
      const std::lock_guard lock(mutex_);
      spare_.push_back(std::move(scratch));
    };
    if (weight_index.size() * n_ * (1 + p / 50) >= core::kWorthThreads)
      return workers_.for_each(weight_index.size(), evaluate_vector);
    for (std::size_t v = 0; v < weight_index.size(); ++v) evaluate_vector(v);
  }

 private:
  /// Before the sweep, an end's weight as a left end and as a right end. After it, B and A.
  struct Sides {
    double left;
    double right;
  };
  struct Scratch {
    core::Buffer<double> fitted;
    core::Buffer<std::uint64_t> keys;
    core::Buffer<Sides> by_end;
    core::Buffer<double> losses;
  };

  std::unique_ptr<Scratch> borrow() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return std::make_unique<Scratch>();
    std::unique_ptr<Scratch> scratch = std::move(spare_.back());
    spare_.pop_back();
    return scratch;
  }

  /// Leaves each subject's B_i in by_end[i].left, and its A_i in by_end[i].right.
  void weigh_sides(const double* weights, Scratch& s) const {
    const std::size_t count = n_ + interval_censored_.size();
    s.keys.resize(count);
    s.by_end.resize(count);
    std::uint64_t* const keys = s.keys.data();
    Sides* const ends = s.by_end.data();
    const double* const fitted = s.fitted.data();
    const std::span<const double> values = values_;
    const Sides* const sides = sides_.data();
    double left_weight_above = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      keys[i] = core::ordered_key(values[i] - fitted[i]);
      ends[i] = {weights[i] * sides[i].left, weights[i] * sides[i].right};
      left_weight_above += ends[i].left;
    }
    for (std::size_t e = n_; const std::uint32_t i : interval_censored_) {
      keys[e] = core::ordered_key(right_[i] - fitted[i]);
      ends[e++] = {0, weights[i]};
    }
    const core::SortedItems sorted =
        core::sort_by_key(count, [keys](std::uint32_t e) { return keys[e]; });
    // Equal residuals are passed as one group, which makes both comparisons strict.
    double right_weight_below = 0;
    for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
      const double below = right_weight_below;
      do {
        __builtin_prefetch(&ends[sorted.item_ahead(end)], 1);
        left_weight_above -= ends[sorted.item(end)].left;
        right_weight_below += ends[sorted.item(end)].right;
      } while (++end < count && sorted.repeats(end));
      ends[sorted.item(begin)] = {below, left_weight_above};
      for (std::size_t tie = begin + 1; tie < end; ++tie)
        ends[sorted.item(tie)] = {below, left_weight_above};
    }
    for (std::size_t i = 0; i < values.size(); ++i)
      ends[i] = {ends[i].left * sides[i].left, ends[i].right * sides[i].right};
    for (std::size_t e = n_; const std::uint32_t i : interval_censored_)
      ends[i].right = ends[e++].right;
  }

  // Sums over the subjects in the fixed order of shared::kStrands, so that a GPU rounds alike.
  template <class Term>
  [[nodiscard]] double add_strands(Term term) const {
    double sum = 0;
    for (std::size_t block = 0; block < n_; block += shared::kStrandBlock) {
      const std::size_t end = std::min(n_, block + shared::kStrandBlock);
      std::array<double, shared::kStrands> strands{};
      std::size_t i = block;
      for (; i + shared::kStrands <= end; i += shared::kStrands) {
        for (std::size_t s = 0; s < shared::kStrands; ++s) strands[s] += term(i + s);
      }
      for (std::size_t s = 0; i + s < end; ++s) strands[s] += term(i + s);
      for (const double strand : strands) sum += strand;
    }
    return sum;
  }

  void evaluate_one(std::span<const double> beta, const double* weights, Scratch& s,
                    double* results) const {
    workers_.poll();
    s.fitted.assign(n_, 0.0);
    double* const fitted = s.fitted.data();
    for (std::size_t block = 0; block < n_; block += shared::kStrandBlock) {
      for (std::size_t k = 0; k < beta.size(); ++k) {
        const double* x = &data_.covariates[k * n_];
        const double b = beta[k];
        if (b == 0) continue;
        for (std::size_t i = block, end = std::min(n_, block + shared::kStrandBlock); i < end; ++i)
          fitted[i] += x[i] * b;
      }
    }
    weigh_sides(weights, s);
    s.losses.resize(n_);
    // Each fitted value, once used, is overwritten by the loss's derivative in it, w_i (A_i - B_i).
    double* const d_loss_d_fitted = fitted;
    for (std::size_t i = 0; i < n_; ++i) {
      const shared::GehanTerms terms =
          shared::finite_gehan_terms(weights[i], left_[i] - fitted[i], right_[i] - fitted[i],
                                     s.by_end[i].left, s.by_end[i].right);
      s.losses[i] = terms.loss;
      d_loss_d_fitted[i] = terms.subgradient_factor;
    }
    results[0] = add_strands([losses = s.losses.data()](std::size_t i) { return losses[i]; });
    for (std::size_t k = 0; k < beta.size(); ++k) {
      results[k + 1] = add_strands([d_loss_d_fitted, x = &data_.covariates[k * n_]](std::size_t i) {
        return d_loss_d_fitted[i] * x[i];
      });
    }
  }

  core::GehanData data_;
  std::size_t n_;
  core::Workers& workers_;
  // These hold 0 in place of an infinite end, which has no weight beyond it.
  core::Buffer<double> left_;
  core::Buffer<double> right_;
  // values_ holds each subject's first finite end. sides_ holds 1 or 0 for whether that is a left
  // end and whether it is a right end; an exact time is both.
  core::Buffer<double> values_;
  core::Buffer<Sides> sides_;
  // These subjects are interval-censored, and so have a second end to sort.
  core::Buffer<std::uint32_t> interval_censored_;
  std::span<const double> weights_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Scratch>> spare_;
};

std::unique_ptr<core::GehanEvaluator> make(const core::GehanData& data, core::Workers& workers) {
  return std::make_unique<CpuGehan>(data, workers);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

std::unique_ptr<core::GehanEvaluator> make_gehan(const core::GehanData& data,
                                                 core::Workers& workers, censtau_simd simd) {
  return CENSTAU_FOR_SIMD(simd, make)(data, workers);
}

}  // namespace censtau::cpu
#endif
