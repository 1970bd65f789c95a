#include "core/numerics/cholesky.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace censtau::core {
namespace {

constexpr std::size_t kBlock = kRowPadding;

/// Subtracts from rows `first` to `first + count - 1` of `target`, in the columns from `begin` to
/// `end`, the sum over k in [from, to) of upper(k, row) times target's row k.
void eliminate(const DenseKernels& kernels, const Matrix& upper, Matrix& target, std::size_t first,
               std::size_t count, std::size_t from, std::size_t to, std::size_t begin,
               std::size_t end, std::vector<double>& negated) {
  negated.resize((to - from) * count);
  for (std::size_t k = from; k < to; ++k) {
    for (std::size_t i = 0; i < count; ++i) negated[(k - from) * count + i] = -upper(k, first + i);
  }
  kernels.multiply_add({count, end - begin, to - from, negated.data(), 1, count,
                        target.row(from) + begin, target.stride(), target.row(first) + begin,
                        target.stride()});
}

void scale(double* begin, const double* end, double factor) {
  for (; begin != end; ++begin) *begin *= factor;
}

}  // namespace

std::optional<Cholesky> Cholesky::factor(const DenseKernels& kernels, const Matrix& lower,
                                         std::span<const double> diagonal) {
  const std::size_t n = lower.rows();
  Matrix u(n, n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) u(j, i) = lower(i, j);
    if (!diagonal.empty()) u(i, i) += diagonal[i];
  }
  // Row i of U is row i of A less the sum over k < i of U(k, i) times row k of U, divided by the
  // square root of its diagonal entry. The rows of earlier blocks are subtracted from a whole block
  // in one product.
  std::vector<double> scratch;
  for (std::size_t block = 0; block < n; block += kBlock) {
    const std::size_t count = std::min(kBlock, n - block);
    eliminate(kernels, u, u, block, count, 0, block, block, u.stride(), scratch);
    for (std::size_t i = block; i < block + count; ++i) {
      eliminate(kernels, u, u, i, 1, block, i, block, u.stride(), scratch);
      if (!(u(i, i) > 0) || std::isinf(u(i, i))) return std::nullopt;
      std::fill(u.row(i) + block, u.row(i) + i, 0.0);
      scale(u.row(i) + i, u.row(i) + n, 1 / std::sqrt(u(i, i)));
    }
  }
  return Cholesky(kernels, std::move(u));
}

std::vector<double> Cholesky::solve(std::span<const double> right_side) const {
  const std::size_t n = upper_.rows();
  std::vector<double> x(upper_.stride(), 0.0);
  std::copy(right_side.begin(), right_side.end(), x.begin());
  // Forward substitution solves U' z = b.
  std::array<double, kBlock> negated{};
  for (std::size_t block = 0; block < n; block += kBlock) {
    const std::size_t end = std::min(block + kBlock, n);
    for (std::size_t i = block; i < end; ++i) {
      x[i] /= upper_(i, i);
      negated[i - block] = -x[i];
      for (std::size_t j = i + 1; j < end; ++j) x[j] -= upper_(i, j) * x[i];
    }
    if (end == n) break;
    kernels_->multiply_add({1, x.size() - end, kBlock, negated.data(), 0, 1,
                            upper_.row(block) + end, upper_.stride(), x.data() + end, 0});
  }
  // Back substitution solves U x = z. Zeroing x[i] lets the sum run over whole blocks, and its
  // fixed order gives the same bits on every instruction set.
  for (std::size_t i = n; i-- > 0;) {
    std::array<double, kBlock> sums{};
    const double right_entry = std::exchange(x[i], 0.0);
    const double* row = upper_.row(i);
    for (std::size_t j = i / kBlock * kBlock; j < x.size(); j += kBlock) {
      for (std::size_t lane = 0; lane < kBlock; ++lane) sums[lane] += row[j + lane] * x[j + lane];
    }
    const double solved_part =
        ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
    x[i] = (right_entry - solved_part) / row[i];
  }
  x.resize(n);
  return x;
}

}  // namespace censtau::core
