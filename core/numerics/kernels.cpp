#include "core/numerics/kernels.hpp"

#include <algorithm>
#include <array>

#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numerics/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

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
  const std::size_t width = sums.width;
  for (std::size_t i = 0; i < sums.count; ++i) {
    Vec sum = hn::Zero(Tag());
    for (std::uint32_t t = sums.starts[i]; t < sums.starts[i + 1]; ++t) {
      const double* x = table + (sums.terms[t].x - sums.first_x) * width;
      const double* y = sums.y + sums.terms[t].y * width;
      for (std::size_t j = 0; j < width; j += kLanes) {
        sum = hn::MulAdd(load(x + j), load(y + j), sum);
      }
    }
    out[i] = hn::GetLane(hn::SumOfLanes(Tag(), sum));
  }
}

void spread_terms(const TermSums& given, const double* factor, double* table) {
  const TermSums sums = given;  // A copy, which the stores cannot alias.
  for (std::size_t i = 0; i < sums.count; ++i) {
    const Vec scale = hn::Set(Tag(), factor[i]);
    for (std::uint32_t t = sums.starts[i]; t < sums.starts[i + 1]; ++t) {
      double* x = table + (sums.terms[t].x - sums.first_x) * sums.width;
      const double* y = sums.y + sums.terms[t].y * sums.width;
      for (std::size_t j = 0; j < sums.width; j += kLanes) {
        store(hn::MulAdd(scale, load(y + j), load(x + j)), x + j);
      }
    }
  }
}

void mask_terms(const TermSums& given, const double* factor, const double* blocks,
                std::size_t block_rows, double* out) {
  const TermSums sums = given;
  const std::size_t block_size = block_rows * sums.width;
  for (std::size_t i = 0; i < sums.count; ++i, out += block_size) {
    for (std::uint32_t t = sums.starts[i]; t < sums.starts[i + 1]; ++t) {
      const double* block = blocks + (sums.terms[t].x - sums.first_x) * block_size;
      const double* y = sums.y + sums.terms[t].y * sums.width;
      const bool first = t == sums.starts[i];
      for (std::size_t j = 0; j < sums.width; j += kLanes) {
        const Vec mask = hn::Mul(hn::Set(Tag(), factor[i]), load(y + j));
        for (std::size_t at = j; at < block_size; at += sums.width) {
          store(hn::MulAdd(mask, load(block + at), first ? hn::Zero(Tag()) : load(out + at)),
                out + at);
        }
      }
    }
  }
}

const DenseKernels& kernels(bool fused) {
  static constexpr DenseKernels kFusing{multiply_add<true>, dot_terms, spread_terms, mask_terms};
  static constexpr DenseKernels kPlain{multiply_add<false>, dot_terms, spread_terms, mask_terms};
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
