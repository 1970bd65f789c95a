#include "cpu/gehan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "core/backend/shared/gehan.hpp"
#include "core/data/key_sort.hpp"

namespace censtau::cpu {
namespace {

class CpuGehan final : public core::GehanEvaluator {
 public:
  CpuGehan(const core::GehanData& data, core::Workers& workers)
      : data_(data), n_(data.left.size()), workers_(workers) {
    for (std::uint32_t i = 0; i < n_; ++i) {
      const bool exact = data.left[i] == data.right[i];
      if (std::isfinite(data.left[i])) ends_.push_back({data.left[i], i, true, exact});
      if (std::isfinite(data.right[i]) && !exact) ends_.push_back({data.right[i], i, false, true});
    }
  }

  void set_weights(std::span<const double> weights) override { weights_ = weights; }

  void evaluate(std::span<const double> coefficients, std::span<const std::uint32_t> which,
                std::span<double> out) override {
    const std::size_t p = data_.terms;
    const auto one = [&](std::size_t v) {
      std::unique_ptr<Scratch> scratch = borrow();
      evaluate_one(coefficients.subspan(v * p, p), &weights_[which[v] * n_], *scratch,
                   &out[v * (p + 1)]);
      const std::lock_guard lock(mutex_);
      spare_.push_back(std::move(scratch));
    };
    if (which.size() * n_ >= core::kWorthThreads) return workers_.for_each(which.size(), one);
    for (std::size_t v = 0; v < which.size(); ++v) one(v);
  }

 private:
  /// A finite end. An exact time is one end that is both left and right.
  struct End {
    double value;
    std::uint32_t subject;
    bool is_left;
    bool is_right;
  };
  /// An end's weight as a left and as a right end; and later, the weight below and above it.
  struct Sides {
    double left;
    double right;
  };
  struct Scratch {
    core::Buffer<double> fitted;
    core::Buffer<std::uint64_t> keys;
    core::Buffer<Sides> by_end;
    core::Buffer<Sides> by_subject;
    core::Buffer<double> losses;
  };

  std::unique_ptr<Scratch> borrow() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return std::make_unique<Scratch>();
    std::unique_ptr<Scratch> scratch = std::move(spare_.back());
    spare_.pop_back();
    return scratch;
  }

  void weigh_sides(const double* weights, Scratch& s) const {
    const std::size_t count = ends_.size();
    s.keys.resize(count);
    s.by_end.resize(count);
    double lefts = 0;
    for (std::size_t e = 0; e < count; ++e) {
      const End end = ends_[e];
      s.keys[e] = core::ordered_key(end.value - s.fitted[end.subject]);
      s.by_end[e] = {weights[end.subject] * end.is_left, weights[end.subject] * end.is_right};
      lefts += s.by_end[e].left;
    }
    const core::SortedItems sorted =
        core::sort_by_key(count, [&](std::uint32_t e) { return s.keys[e]; });
    double rights = 0;
    for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
      const double below = rights;
      do {
        __builtin_prefetch(&s.by_end[sorted.item(std::min(end + 32, count - 1))], 1);
        lefts -= s.by_end[sorted.item(end)].left;
        rights += s.by_end[sorted.item(end)].right;
      } while (++end < count && sorted.repeats(end));
      for (std::size_t at = begin; at < end; ++at) s.by_end[sorted.item(at)] = {below, lefts};
    }
    s.by_subject.assign(n_, {0, 0});
    for (std::size_t e = 0; e < count; ++e) {
      s.by_subject[ends_[e].subject].left += s.by_end[e].left * ends_[e].is_left;
      s.by_subject[ends_[e].subject].right += s.by_end[e].right * ends_[e].is_right;
    }
  }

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
                    double* out) const {
    workers_.poll();
    s.fitted.assign(n_, 0.0);
    double* const fitted = s.fitted.data();
    for (std::size_t block = 0; block < n_; block += shared::kStrandBlock) {
      for (std::size_t k = 0; k < beta.size(); ++k) {
        const double* x = &data_.covariates[k * n_];
        const double b = beta[k];
        for (std::size_t i = block; i < std::min(n_, block + shared::kStrandBlock); ++i)
          fitted[i] += x[i] * b;
      }
    }
    weigh_sides(weights, s);
    s.losses.resize(n_);
    double* const slopes = fitted;
    for (std::size_t i = 0; i < n_; ++i) {
      const shared::GehanTerms terms =
          shared::gehan_terms(weights[i], data_.left[i] - fitted[i], data_.right[i] - fitted[i],
                              s.by_subject[i].left, s.by_subject[i].right);
      s.losses[i] = terms.loss;
      slopes[i] = terms.slope;
    }
    out[0] = add_strands([losses = s.losses.data()](std::size_t i) { return losses[i]; });
    for (std::size_t k = 0; k < beta.size(); ++k) {
      out[k + 1] = add_strands(
          [slopes, x = &data_.covariates[k * n_]](std::size_t i) { return slopes[i] * x[i]; });
    }
  }

  core::GehanData data_;
  std::size_t n_;
  core::Workers& workers_;
  core::Buffer<End> ends_;
  std::span<const double> weights_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Scratch>> spare_;
};

}  // namespace

std::unique_ptr<core::GehanEvaluator> make_gehan(const core::GehanData& data,
                                                 core::Workers& workers) {
  return std::make_unique<CpuGehan>(data, workers);
}

}  // namespace censtau::cpu
