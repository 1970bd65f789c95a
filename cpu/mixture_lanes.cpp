#include "cpu/mixture_lanes.hpp"

#include <array>

#include "core/backend/shared/mixture.hpp"
#include "core/numerics/softmax.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/mixture_lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// It must follow the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
using core::Band;
using core::Matrix;
constexpr std::size_t kWidth = hn::MaxLanes(Tag());
/// A term's loop is short and of any length, so it takes several vectors at once.
constexpr std::size_t kLanes = std::max<std::size_t>(8, 2 * kWidth);
constexpr std::size_t kVectors = kLanes / kWidth;

HWY_INLINE Vec all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Vec load(const double* from) { return hn::LoadU(Tag(), from); }

/// Entries that each hold a value for every lane.
class Entries {
 public:
  explicit Entries(std::size_t count) : values_(count * kLanes) {}

  /// One of an entry's vectors.
  HWY_INLINE Vec operator()(std::size_t i, std::size_t v) { return load(at(i) + v * kWidth); }
  HWY_INLINE void set(std::size_t i, std::size_t v, Vec value) {
    hn::StoreU(value, Tag(), at(i) + v * kWidth);
  }
  HWY_INLINE double* at(std::size_t i) { return values_.data() + i * kLanes; }
  void clear() { std::ranges::fill(values_, 0.0); }

 private:
  core::Buffer<double> values_;
};

/// One group of lanes, from its coefficients to its gradients.
class Pass {
 public:
  Pass(const MixtureLanes::Plan& plan, const core::Softmax& softmax)
      : plan_(plan),
        data_(plan.data),
        kernels_(softmax.kernels()),
        x_basis_(softmax.x_basis()),
        y_basis_(softmax.y_basis()),
        down_(x_basis_.rows()),
        across_(y_basis_.rows()),
        cells_(down_ * across_),
        theta_(softmax.size()),
        half_(x_basis_.columns() * across_),
        c_(cells_),
        slope_(cells_),
        rows_(kBlockRows * across_),
        factors_(data_.size()) {}

  void run(const core::MixtureTask& task, std::size_t first, std::span<const double> weights) {
    const std::size_t size = task.softmax->size();
    const std::size_t count = std::min(kLanes, task.which.size() - first);
    std::array<const double*, kLanes> own_weights{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t vector = first + std::min(lane, count - 1);
      own_weights[lane] = &weights[task.which[vector] * data_.size()];
      for (std::size_t k = 0; k < size; ++k) theta_.at(k)[lane] = task.theta[vector * size + k];
    }
    take_softmax();
    take_likelihoods();
    std::array<double, kLanes> values{};
    for (std::size_t v = 0; v < kVectors; ++v)
      hn::StoreU(take_logarithms(&own_weights[v * kWidth], v), Tag(), &values[v * kWidth]);
    take_slopes();
    take_gradient();
    for (std::size_t lane = 0; lane < count; ++lane) {
      double* out = &task.out[(first + lane) * (size + 1)];
      out[0] = values[lane];
      for (std::size_t k = 0; k < size; ++k) out[k + 1] = theta_.at(k)[lane];
    }
  }

 private:
  static constexpr std::size_t kBlockRows = MixtureLanes::kBlockRows;

  void take_softmax() {
    const std::size_t wide = across_ * kLanes;
    const std::size_t terms = y_basis_.columns();
    half_.clear();
    for (std::size_t a = 0; a < x_basis_.columns(); ++a) {
      kernels_.multiply_add({across_, kLanes, terms, y_basis_.row(0), y_basis_.stride(), 1,
                             theta_.at(a * terms), kLanes, half_.at(a * across_), kLanes});
    }
    c_.clear();
    kernels_.multiply_add({down_, wide, x_basis_.columns(), x_basis_.row(0), x_basis_.stride(), 1,
                           half_.at(0), wide, c_.at(0), wide});
    for (std::size_t v = 0; v < kVectors; ++v) {
      Vec most = c_(0, v);
      for (std::size_t e = 0; e < cells_; ++e) most = hn::Max(most, c_(e, v));
      Vec total = all(0);
      for (std::size_t e = 0; e < cells_; ++e) {
        c_.set(e, v,
               hn::Exp(Tag(), hn::Max(hn::Sub(c_(e, v), most), all(shared::kLowestLogWeight))));
        total = hn::Add(total, c_(e, v));
      }
      const Vec inverse = hn::Div(all(1), total);
      for (std::size_t e = 0; e < cells_; ++e) c_.set(e, v, hn::Mul(c_(e, v), inverse));
    }
  }

  void clear_rows(const MixtureLanes::Block& block) {
    for (std::size_t r = 0; r < block.rows; ++r) {
      std::fill(rows_.at(r * across_ + block.across.begin),
                rows_.at(r * across_ + block.across.end), 0.0);
    }
  }

  void take_likelihoods() {
    const Matrix& x = *data_.x;
    const std::size_t wide = across_ * kLanes;
    factors_.clear();
    for (const MixtureLanes::Block& block : plan_.blocks) {
      const auto [first, count, down, across] = block;
      clear_rows(block);
      kernels_.multiply_add({count, (across.end - across.begin) * kLanes, down.end - down.begin,
                             x.row(first) + down.begin, x.stride(), 1,
                             c_.at(down.begin * across_ + across.begin), wide,
                             rows_.at(across.begin), wide});
      for_terms(block, [&](std::size_t row, const double* y, Band band, std::uint32_t i) HWY_ATTR {
        std::array<Vec, kVectors> sums;
        // Braces would leave NEON's vectors unset.
        for (Vec& sum : sums) sum = all(0);
        const double* from = rows_.at(row + band.begin);
        for (std::size_t j = band.begin; j < band.end; ++j, from += kLanes) {
          for (std::size_t v = 0; v < kVectors; ++v)
            sums[v] = hn::MulAdd(all(y[j]), load(from + v * kWidth), sums[v]);
        }
        for (std::size_t v = 0; v < kVectors; ++v)
          factors_.set(i, v, hn::Add(factors_(i, v), sums[v]));
      });
    }
  }

  /// Leaves each weight over its likelihood.
  Vec take_logarithms(const double* const* weights, std::size_t v) {
    Vec sum = all(0);
    for (std::size_t i = 0; i < data_.size(); ++i) {
      std::array<double, kWidth> own{};
      for (std::size_t lane = 0; lane < kWidth; ++lane) own[lane] = weights[lane][i];
      const Vec weight = load(own.data());
      const Vec likelihood = hn::Max(factors_(i, v), all(shared::kLeastLikelihood));
      sum = hn::MulAdd(weight, hn::Log(Tag(), likelihood), sum);
      factors_.set(i, v, hn::Div(weight, likelihood));
    }
    return sum;
  }

  void take_slopes() {
    const Matrix& x = *data_.x;
    const std::size_t wide = across_ * kLanes;
    slope_.clear();
    for (const MixtureLanes::Block& block : plan_.blocks) {
      const auto [first, count, down, across] = block;
      clear_rows(block);
      for_terms(block, [&](std::size_t row, const double* y, Band band, std::uint32_t i) HWY_ATTR {
        std::array<Vec, kVectors> factors;
        for (std::size_t v = 0; v < kVectors; ++v) factors[v] = factors_(i, v);
        double* to = rows_.at(row + band.begin);
        for (std::size_t j = band.begin; j < band.end; ++j) {
          const Vec own = all(y[j]);
          for (std::size_t v = 0; v < kVectors; ++v, to += kWidth)
            hn::StoreU(hn::MulAdd(own, factors[v], load(to)), Tag(), to);
        }
      });
      kernels_.multiply_add({down.end - down.begin, (across.end - across.begin) * kLanes, count,
                             x.row(first) + down.begin, 1, x.stride(), rows_.at(across.begin), wide,
                             slope_.at(down.begin * across_ + across.begin), wide});
    }
  }

  /// Into theta_.
  void take_gradient() {
    const std::size_t wide = across_ * kLanes;
    const std::size_t terms = y_basis_.columns();
    for (std::size_t v = 0; v < kVectors; ++v) {
      Vec mean = all(0);
      for (std::size_t e = 0; e < cells_; ++e) mean = hn::MulAdd(c_(e, v), slope_(e, v), mean);
      for (std::size_t e = 0; e < cells_; ++e)
        slope_.set(e, v, hn::Mul(c_(e, v), hn::Sub(slope_(e, v), mean)));
    }
    half_.clear();
    kernels_.multiply_add({x_basis_.columns(), wide, down_, x_basis_.row(0), 1, x_basis_.stride(),
                           slope_.at(0), wide, half_.at(0), wide});
    theta_.clear();
    for (std::size_t a = 0; a < x_basis_.columns(); ++a) {
      kernels_.multiply_add({terms, kLanes, across_, y_basis_.row(0), 1, y_basis_.stride(),
                             half_.at(a * across_), kLanes, theta_.at(a * terms), kLanes});
    }
  }

  template <class Use>
  HWY_INLINE void for_terms(const MixtureLanes::Block& block, Use use) {
    const core::TermsByRow& by_row = plan_.by_row;
    for (std::size_t r = 0; r < block.rows; ++r) {
      const std::size_t end = by_row.starts[block.first + r + 1];
      for (std::size_t e = by_row.starts[block.first + r]; e < end; ++e) {
        const auto [y, observation] = by_row.entries[e];
        use(r * across_, data_.y->row(y), plan_.y_bands[y], observation);
      }
    }
  }

  const MixtureLanes::Plan& plan_;
  const core::MixtureData& data_;
  const core::DenseKernels& kernels_;
  const Matrix& x_basis_;
  const Matrix& y_basis_;
  std::size_t down_;
  std::size_t across_;
  std::size_t cells_;
  Entries theta_;
  Entries half_;
  Entries c_;
  Entries slope_;  // By c, and then by its logarithm.
  Entries rows_;   // A block's rows of x times c, or what they add to the slopes.
  Entries factors_;
};

void evaluate_in_lanes(const MixtureLanes::Plan& plan, const core::MixtureTask& task,
                       std::span<const double> weights) {
  Pass pass(plan, *task.softmax);
  for (std::size_t first = 0; first < task.which.size(); first += kLanes)
    pass.run(task, first, weights);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

MixtureLanes::MixtureLanes(const core::MixtureData& data, censtau_simd simd)
    : plan_{data, bands_of(*data.y), core::TermsByRow(data), {}}, simd_(simd) {
  const std::vector<core::Band> x_bands = bands_of(*data.x);
  for (std::size_t row = 0; row < x_bands.size(); ++row) {
    if (row % kBlockRows == 0) plan_.blocks.push_back({row, 0, {}, {}});
    Block& block = plan_.blocks.back();
    ++block.rows;
    for (std::size_t e = plan_.by_row.starts[row]; e < plan_.by_row.starts[row + 1]; ++e) {
      block.down.cover(x_bands[row]);
      block.across.cover(plan_.y_bands[plan_.by_row.entries[e].y]);
    }
  }
}

void MixtureLanes::evaluate(const core::MixtureTask& task, std::span<const double> weights) const {
  CENSTAU_FOR_SIMD(simd_, evaluate_in_lanes)(plan_, task, weights);
}

}  // namespace censtau::cpu
#endif
