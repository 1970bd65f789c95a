#include "core/smooth/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace censtau::core {
namespace {

constexpr std::size_t kPieceSize = 256;     // Its scores stay in the second-level cache.
constexpr std::size_t kPiecesPerTask = 32;  // Enough to be worth a thread.
constexpr std::size_t kMostTasks = 64;      // Each task holds a partial sum.

}  // namespace

Likelihood::Likelihood(const Observations& observations, std::span<const double> weights,
                       const DenseKernels& kernels, Workers& workers)
    : observations_(observations),
      weights_(weights),
      kernels_(kernels),
      workers_(workers),
      total_weight_(std::accumulate(weights.begin(), weights.end(), 0.0)) {
  for (std::size_t first = 0; first < observations.size(); first += kPieceSize) {
    pieces_.push_back(piece(first, std::min(kPieceSize, observations.size() - first)));
  }
}

Likelihood::Piece Likelihood::piece(std::size_t first, std::size_t count) const {
  const std::uint32_t* starts = &observations_.starts[first];
  const RowPair* terms = observations_.terms.data();
  const auto [least, most] = std::minmax_element(terms + starts[0], terms + starts[count],
                                                 [](RowPair a, RowPair b) { return a.x < b.x; });
  return {first,
          {count, starts, terms, least->x, observations_.y->row(0), observations_.y->stride()},
          std::size_t{most->x - least->x} + 1};
}

template <class Add>
Matrix Likelihood::add_up(std::size_t rows, std::size_t columns, Add add) const {
  const std::size_t tasks = std::clamp<std::size_t>(pieces_.size() / kPiecesPerTask, 1, kMostTasks);
  std::vector<Matrix> partial(tasks);
  workers_.for_each(tasks, [&](std::size_t task) {
    partial[task].reset(rows, columns);
    for (std::size_t p = task * pieces_.size() / tasks; p < (task + 1) * pieces_.size() / tasks;
         ++p) {
      add(p, partial[task]);
    }
  });
  for (std::size_t task = 1; task < tasks; ++task) partial[0] += partial[task];
  return std::move(partial[0]);
}

void Likelihood::apply(const Piece& piece, const Matrix& table, Matrix& scratch,
                       double* out) const {
  const Matrix& x = *observations_.x;
  scratch.reset(piece.x_rows, table.columns());
  kernels_.multiply_add({piece.x_rows, table.stride(), table.rows(), x.row(piece.sums.first_x),
                         x.stride(), 1, table.row(0), table.stride(), scratch.row(0),
                         scratch.stride()});
  kernels_.dot_terms(piece.sums, scratch.row(0), out);
}

std::vector<double> Likelihood::apply(const Matrix& table) const {
  std::vector<double> values(observations_.size());
  Matrix scratch;
  for (const Piece& piece : pieces_) apply(piece, table, scratch, &values[piece.first]);
  return values;
}

double Likelihood::evaluate(const Matrix& c, Matrix& gradient) const {
  const Matrix& x = *observations_.x;
  std::vector<double> values(pieces_.size());
  gradient = add_up(c.rows(), c.columns(), [&](std::size_t p, Matrix& total) {
    const Piece& piece = pieces_[p];
    std::array<double, kPieceSize> factor;
    Matrix scratch;
    apply(piece, c, scratch, factor.data());
    // Logarithms are slow, so likelihoods of weight 1 are multiplied until they near underflow.
    double value = 0;
    double product = 1;
    for (std::size_t i = 0; i < piece.sums.count; ++i) {
      const double weight = weights_[piece.first + i];
      if (weight == 1 && factor[i] > 1e-100) {
        product *= factor[i];
        if (product < 1e-200 || product > 1e200) value += std::log(std::exchange(product, 1.0));
      } else if (weight > 0) {
        value += weight * std::log(factor[i]);
      }
      factor[i] = weight / factor[i];
    }
    values[p] = value + std::log(product);
    scratch.reset(piece.x_rows, c.columns());
    kernels_.spread_terms(piece.sums, factor.data(), scratch.row(0));
    kernels_.multiply_add({c.rows(), c.stride(), piece.x_rows, x.row(piece.sums.first_x), 1,
                           x.stride(), scratch.row(0), scratch.stride(), total.row(0),
                           total.stride()});
  });
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// An observation's score is x_basis' (c o x y') y_basis over its likelihood, less `mean`.
void Likelihood::add_information(const Piece& piece, const Matrix& c, const Matrix& spread,
                                 const Matrix& y_basis, const Matrix& mean, Matrix& total) const {
  const Matrix& x = *observations_.x;
  const std::size_t count = piece.sums.count;
  const std::size_t across = mean.rows();
  const std::size_t down = mean.columns();
  std::array<double, kPieceSize> factor;
  Matrix blocks;
  apply(piece, c, blocks, factor.data());
  for (std::size_t i = 0; i < count; ++i) factor[i] = 1 / factor[i];

  blocks.reset(piece.x_rows, spread.columns());
  kernels_.multiply_add({piece.x_rows, spread.stride(), spread.rows(), x.row(piece.sums.first_x),
                         x.stride(), 1, spread.row(0), spread.stride(), blocks.row(0),
                         blocks.stride()});
  Matrix scores(count, across * down);
  Matrix masked;
  Matrix posterior;
  constexpr std::size_t kInCache = 8;
  for (std::size_t first = 0; first < count; first += kInCache) {
    TermSums some = piece.sums;
    some.starts += first;
    some.count = std::min(kInCache, count - first);
    masked.reshape(some.count * across, c.columns());
    kernels_.mask_terms(some, &factor[first], blocks.row(0), across, masked.row(0));
    posterior.reset(masked.rows(), down);
    kernels_.multiply_add({masked.rows(), y_basis.stride(), y_basis.rows(), masked.row(0),
                           masked.stride(), 1, y_basis.row(0), y_basis.stride(), posterior.row(0),
                           posterior.stride()});
    for (std::size_t i = 0; i < some.count; ++i) {
      const double root = std::sqrt(weights_[piece.first + first + i]);
      for (std::size_t a = 0; a < across; ++a) {
        double* out = scores.row(first + i) + a * down;
        const double* own = posterior.row(i * across + a);
        const double* centre = mean.row(a);
        for (std::size_t b = 0; b < down; ++b) out[b] = root * (own[b] - centre[b]);
      }
    }
  }
  kernels_.multiply_add({total.rows(), total.stride(), count, scores.row(0), 1, scores.stride(),
                         scores.row(0), scores.stride(), total.row(0), total.stride(), true});
}

Matrix Likelihood::information(const Matrix& c, const Matrix& x_basis,
                               const Matrix& y_basis) const {
  const Matrix mean = times(kernels_, transposed_times(kernels_, x_basis, c), y_basis);
  // Row i holds c's row i once for each x basis vector, multiplied by that vector's entry.
  Matrix spread(c.rows(), x_basis.columns() * c.stride());
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t a = 0; a < x_basis.columns(); ++a) {
      for (std::size_t j = 0; j < c.columns(); ++j) {
        spread(i, a * c.stride() + j) = x_basis(i, a) * c(i, j);
      }
    }
  }
  const std::size_t size = x_basis.columns() * y_basis.columns();
  return add_up(size, size, [&](std::size_t p, Matrix& total) {
    add_information(pieces_[p], c, spread, y_basis, mean, total);
  });
}

}  // namespace censtau::core
