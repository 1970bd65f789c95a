#include "core/numerics/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/backend/shared/mixture.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numerics/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// It must follow the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::core::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kRowPadding>;
using Vec = hn::Vec<Tag>;
constexpr std::size_t kLanes = hn::MaxLanes(Tag());
constexpr std::size_t kTileRows = HWY_TARGET == HWY_AVX3 ? 8 : 4;
constexpr std::size_t kTileVectors = 3;

HWY_INLINE Vec load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Vec value, double* to) { hn::StoreU(value, Tag(), to); }

template <bool kFused, std::size_t kRows, std::size_t kVectors>
HWY_INLINE void multiply_tile(const Product& p, std::size_t row, std::size_t column) {
  std::array<Vec, kRows * kVectors> sum;
  double* c = p.c + row * p.c_stride + column;
  const std::size_t c_stride = p.c_stride;
#pragma GCC unroll 24
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum[i] = load(c + i / kVectors * c_stride + i % kVectors * kLanes);
  }
  const double* a = p.a + row * p.a_row_stride;
  const double* b = p.b + column;
  for (std::size_t k = 0; k < p.depth; ++k, a += p.a_depth_stride, b += p.b_stride) {
#pragma GCC unroll 24
    for (std::size_t i = 0; i < sum.size(); ++i) {
      const Vec left = hn::Set(Tag(), a[i / kVectors * p.a_row_stride]);
      const Vec right = load(b + i % kVectors * kLanes);
      sum[i] = kFused ? hn::MulAdd(left, right, sum[i]) : hn::Add(hn::Mul(left, right), sum[i]);
    }
  }
#pragma GCC unroll 24
  for (std::size_t i = 0; i < sum.size(); ++i) {
    store(sum[i], c + i / kVectors * c_stride + i % kVectors * kLanes);
  }
}

template <bool kFused, std::size_t kRows>
void multiply_rows(const Product& p, std::size_t row) {
  const std::size_t end = p.lower_only ? std::min(p.columns, row + kRows) : p.columns;
  std::size_t left = (end + kLanes - 1) / kLanes;
  std::size_t column = 0;
  // Four vectors go as two and two: a tile of one loads as much as it multiplies.
  for (; left >= kTileVectors && left != 4; left -= kTileVectors, column += kTileVectors * kLanes) {
    multiply_tile<kFused, kRows, kTileVectors>(p, row, column);
  }
  for (; left >= 2; left -= 2, column += 2 * kLanes)
    multiply_tile<kFused, kRows, 2>(p, row, column);
  if (left == 1) multiply_tile<kFused, kRows, 1>(p, row, column);
}

template <bool kFused>
void multiply_add(const Product& whole) {
  constexpr std::size_t kDepthInCache = 128;
  for (std::size_t k = 0; k < whole.depth; k += kDepthInCache) {
    Product p = whole;
    p.depth = std::min(kDepthInCache, whole.depth - k);
    p.a += k * p.a_depth_stride;
    p.b += k * p.b_stride;
    std::size_t row = 0;
    for (; row + kTileRows <= p.rows; row += kTileRows) multiply_rows<kFused, kTileRows>(p, row);
    for (; row + 4 <= p.rows; row += 4) multiply_rows<kFused, 4>(p, row);
    for (; row < p.rows; ++row) multiply_rows<kFused, 1>(p, row);
  }
}

void dot_terms(const TermSums& sums, const double* table, double* out) {
  for (std::size_t i = 0; i < sums.count; ++i) {
    Vec sum = hn::Zero(Tag());
    for (std::uint32_t t = sums.starts[i]; t < sums.starts[i + 1]; ++t) {
      const auto [start, band] = sums.y_rows[sums.terms[t].y];
      const double* x = table + (sums.terms[t].x - sums.first_x) * sums.width + band.begin;
      // A sum of its own lets the next term begin before this one has ended.
      Vec own = hn::Zero(Tag());
      for (std::size_t j = 0; j < band.end - band.begin; j += kLanes)
        own = hn::MulAdd(load(x + j), load(sums.y + start + j), own);
      sum = hn::Add(sum, own);
    }
    out[i] = hn::GetLane(hn::SumOfLanes(Tag(), sum));
  }
}

void spread_terms(const TermSums& given, const double* factor, double* table) {
  const TermSums sums = given;  // A copy, which the stores cannot alias.
  for (std::size_t i = 0; i < sums.count; ++i) {
    const Vec scale = hn::Set(Tag(), factor[i]);
    for (std::uint32_t t = sums.starts[i]; t < sums.starts[i + 1]; ++t) {
      const auto [start, band] = sums.y_rows[sums.terms[t].y];
      double* x = table + (sums.terms[t].x - sums.first_x) * sums.width + band.begin;
      for (std::size_t j = 0; j < band.end - band.begin; j += kLanes)
        store(hn::MulAdd(scale, load(sums.y + start + j), load(x + j)), x + j);
    }
  }
}

void add_outer(const double* x, Band x_band, const double* y, Band y_band, double* table,
               std::size_t stride) {
  for (std::size_t j = y_band.begin / kLanes * kLanes; j < y_band.end; j += kLanes) {
    const Vec across = load(y + j);
    for (std::size_t k = x_band.begin; k < x_band.end; ++k)
      store(hn::MulAdd(hn::Set(Tag(), x[k]), across, load(table + k * stride + j)),
            table + k * stride + j);
  }
}

double sum_logarithms(const double* weights, double* values, std::size_t count) {
  constexpr double kLeast = shared::kLeastLikelihood;
  Vec sums = hn::Zero(Tag());
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const Vec value = hn::Max(load(values + i), hn::Set(Tag(), kLeast));
    sums = hn::MulAdd(load(weights + i), hn::Log(Tag(), value), sums);
    store(hn::Div(load(weights + i), value), values + i);
  }
  double sum = hn::GetLane(hn::SumOfLanes(Tag(), sums));
  for (; i < count; ++i) {
    sum += weights[i] * std::log(std::max(values[i], kLeast));
    values[i] = weights[i] / std::max(values[i], kLeast);
  }
  return sum;
}

void exponentiate(double* values, std::size_t count, double shift, double lowest) {
  for (std::size_t i = 0; i < count; i += kLanes) {
    const Vec shifted = hn::Sub(load(values + i), hn::Set(Tag(), shift));
    store(hn::Exp(Tag(), hn::Max(shifted, hn::Set(Tag(), lowest))), values + i);
  }
}

const DenseKernels& kernels(bool fused) {
  static constexpr DenseKernels kFusing{kLanes,    multiply_add<true>, dot_terms,   spread_terms,
                                        add_outer, sum_logarithms,     exponentiate};
  static constexpr DenseKernels kPlain{kLanes,    multiply_add<false>, dot_terms,   spread_terms,
                                       add_outer, sum_logarithms,      exponentiate};
  return fused ? kFusing : kPlain;
}

}  // namespace censtau::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::core {

const DenseKernels& dense_kernels(censtau_simd simd) {
  return CENSTAU_FOR_SIMD(simd, kernels)(true);
}

const DenseKernels& unfused_kernels(censtau_simd simd) {
  return CENSTAU_FOR_SIMD(simd, kernels)(false);
}

}  // namespace censtau::core
#endif
