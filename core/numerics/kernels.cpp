#include "core/numerics/kernels.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numerics/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// This header must follow the two above.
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
    sum[i] =
        p.overwrites ? hn::Zero(Tag()) : load(c + i / kVectors * c_stride + i % kVectors * kLanes);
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
  std::size_t vectors_left = (end + kLanes - 1) / kLanes;
  std::size_t column = 0;
  // Four remaining vectors are split as two and two, since a tile that is one vector wide does as
  // many loads as multiplications.
  for (; vectors_left >= kTileVectors && vectors_left != 4;
       vectors_left -= kTileVectors, column += kTileVectors * kLanes) {
    multiply_tile<kFused, kRows, kTileVectors>(p, row, column);
  }
  for (; vectors_left >= 2; vectors_left -= 2, column += 2 * kLanes)
    multiply_tile<kFused, kRows, 2>(p, row, column);
  if (vectors_left == 1) multiply_tile<kFused, kRows, 1>(p, row, column);
}

template <bool kFused>
void multiply_add(const Product& whole) {
  constexpr std::size_t kDepthInCache = 128;
  for (std::size_t k = 0; k == 0 || k < whole.depth; k += kDepthInCache) {
    Product p = whole;
    p.depth = std::min(kDepthInCache, whole.depth - k);
    p.overwrites = whole.overwrites && k == 0;
    p.a += k * p.a_depth_stride;
    p.b += k * p.b_stride;
    std::size_t row = 0;
    for (; row + kTileRows <= p.rows; row += kTileRows) multiply_rows<kFused, kTileRows>(p, row);
    for (; row + 4 <= p.rows; row += 4) multiply_rows<kFused, 4>(p, row);
    for (; row < p.rows; ++row) multiply_rows<kFused, 1>(p, row);
  }
}

/// Calls `visit(std::integral_constant<n>(), t)` on runs of n = 4 or 1 vectors of basis functions
/// from function t on, so that a run's coefficients or sums stay in registers.
template <class Visit>
HWY_INLINE void for_each_run(const shared::BasisView& basis, Visit visit) {
  std::size_t t = 0;
  for (; t + 4 * kLanes <= basis.stride; t += 4 * kLanes)
    visit(std::integral_constant<std::size_t, 4>(), t);
  for (; t < basis.size; t += kLanes) visit(std::integral_constant<std::size_t, 1>(), t);
}

void combine_basis(const shared::BasisView& original, const double* theta, double* on_grid,
                   std::size_t stride) {
  const shared::BasisView basis = original;  // A local copy cannot alias the stores.
  for_each_run(basis, [&](auto vectors, std::size_t t) HWY_ATTR {
    std::array<Vec, vectors> coefficients;
    for (std::size_t v = 0; v < vectors; ++v) coefficients[v] = load(theta + t + v * kLanes);
    for (std::size_t j = 0; j < basis.x_points; ++j) {
      for (std::size_t k = 0; k < basis.y_points; ++k) {
        const double* first = basis.first(j, k) + t;
        const double* second = basis.second(j, k) + t;
        Vec sum = hn::Mul(hn::Mul(load(first), load(second)), coefficients[0]);
        for (std::size_t v = 1; v < vectors; ++v) {
          sum = hn::MulAdd(hn::Mul(load(first + v * kLanes), load(second + v * kLanes)),
                           coefficients[v], sum);
        }
        double& entry = on_grid[j * stride + k];
        entry = (t == 0 ? 0 : entry) + hn::GetLane(hn::SumOfLanes(Tag(), sum));
      }
    }
  });
}

void project_on_basis(const shared::BasisView& basis, const double* on_grid, std::size_t stride,
                      double* sums) {
  std::fill_n(sums, basis.stride, 0.0);
  for_each_run(basis, [&](auto vectors, std::size_t t) HWY_ATTR {
    for (std::size_t j = 0; j < basis.x_points; ++j) {
      std::array<Vec, vectors> sum;
      sum.fill(hn::Zero(Tag()));
      for (std::size_t k = 0; k < basis.y_points; ++k) {
        const double* first = basis.first(j, k) + t;
        const double* second = basis.second(j, k) + t;
        const Vec entry = hn::Set(Tag(), on_grid[j * stride + k]);
        for (std::size_t v = 0; v < vectors; ++v) {
          sum[v] = hn::MulAdd(hn::Mul(load(first + v * kLanes), load(second + v * kLanes)), entry,
                              sum[v]);
        }
      }
      for (std::size_t v = 0; v < vectors; ++v)
        store(hn::Add(load(sums + t + v * kLanes), sum[v]), sums + t + v * kLanes);
    }
  });
}

void softmax(double* table, std::size_t rows, std::size_t columns, std::size_t stride) {
  // A copy of the first entry keeps the padding out of the maximum.
  for (std::size_t j = 0; j < rows; ++j)
    std::fill(table + j * stride + columns, table + (j + 1) * stride, table[0]);
  const std::size_t count = rows * stride;
  // Subtracting the greatest log weight keeps exp from overflowing, and cancels in the ratio.
  Vec greatest = load(table);
  for (std::size_t e = 0; e < count; e += kLanes) greatest = hn::Max(greatest, load(table + e));
  greatest = hn::MaxOfLanes(Tag(), greatest);
  const Vec lowest = hn::Set(Tag(), shared::kLowestLogWeight);
  for (std::size_t e = 0; e < count; e += kLanes)
    store(hn::Exp(Tag(), hn::Max(hn::Sub(load(table + e), greatest), lowest)), table + e);
  for (std::size_t j = 0; j < rows; ++j)
    std::fill(table + j * stride + columns, table + (j + 1) * stride, 0.0);
  Vec total = hn::Zero(Tag());
  for (std::size_t e = 0; e < count; e += kLanes) total = hn::Add(total, load(table + e));
  const Vec inverse = hn::Div(hn::Set(Tag(), 1), hn::SumOfLanes(Tag(), total));
  for (std::size_t e = 0; e < count; e += kLanes)
    store(hn::Mul(load(table + e), inverse), table + e);
}

const DenseKernels& kernels(bool fused) {
  static constexpr DenseKernels kFusing{multiply_add<true>, combine_basis, project_on_basis,
                                        softmax};
  static constexpr DenseKernels kPlain{multiply_add<false>, combine_basis, project_on_basis,
                                       softmax};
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
