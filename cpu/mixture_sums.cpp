#include "cpu/mixture_sums.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/backend/shared/mixture.hpp"

namespace censtau::cpu {
namespace {

using core::Band;
using core::Matrix;
using core::RowPair;

// A piece's scores, and its terms' rows, stay in the second-level cache.
constexpr std::size_t kPieceSize = 256;
constexpr std::size_t kTermsOfPiece = 1500;
constexpr std::size_t kBlockRows = 16;
// Scores are held in panels of so many coefficients, which the products then read without gaps.
constexpr std::size_t kPanel = 24;

/// To multiples of `step`, but not past `limit`.
Band widened(Band band, std::uint32_t step, std::size_t limit) {
  return {band.begin / step * step,
          std::min((band.end + step - 1) / step * step, static_cast<std::uint32_t>(limit))};
}

}  // namespace

struct MixtureSums::Scratch {
  Matrix table;
  Matrix half{};
  Matrix posterior{};
  Matrix scores{};
};

MixtureSums::MixtureSums(const core::MixtureData& data, const core::DenseKernels& kernels,
                         core::Workers& workers)
    : data_(data),
      kernels_(kernels),
      workers_(workers),
      x_bands_(bands_of(*data.x)),
      y_bands_(bands_of(*data.y)) {
  for (std::size_t r = 0; r < y_bands_.size(); ++r) {
    const Band band = widened(y_bands_[r], kernels.lanes, data.y->stride());
    y_rows_.push_back({packed_y_.size(), band});
    packed_y_.insert(packed_y_.end(), data.y->row(r) + band.begin, data.y->row(r) + band.end);
  }
  for (std::size_t first = 0, end = 0; first < data.size(); first = end) {
    while (end < std::min(first + kPieceSize, data.size()) &&
           data.starts[end] - data.starts[first] < kTermsOfPiece)
      ++end;
    pieces_.push_back(piece(first, end - first));
  }
}

MixtureSums::Piece MixtureSums::piece(std::size_t first, std::size_t count) const {
  const std::uint32_t* starts = &data_.starts[first];
  const std::span terms = std::span(data_.terms).subspan(starts[0], starts[count] - starts[0]);
  const auto [least, most] = std::ranges::minmax(terms, {}, &RowPair::x);
  const Matrix& y = *data_.y;
  Piece made{
      first,
      {count, starts, data_.terms.data(), least.x, packed_y_.data(), y_rows_.data(), y.stride()},
      {}};
  for (std::size_t x = least.x; x <= most.x; x += kBlockRows)
    made.blocks.push_back({x, std::min<std::size_t>(kBlockRows, most.x + 1 - x), {}, {}});
  for (const RowPair term : terms) {
    Block& block = made.blocks[(term.x - least.x) / kBlockRows];
    block.down.cover(widened(x_bands_[term.x], 4, data_.x->columns()));
    block.across.cover(y_rows_[term.y].band);
  }
  return made;
}

/// `work` is the number of multiply-adds, roughly.
template <class Add>
Matrix MixtureSums::add_up(std::size_t rows, std::size_t columns, std::size_t work, Add add) const {
  // A task must be worth a thread, and a partial sum of its own.
  constexpr std::size_t kMostTasks = 64;
  const std::size_t worth = work / (1'000'000 + 150 * rows * columns);
  const std::size_t tasks =
      std::bit_floor(std::clamp<std::size_t>(std::min(worth, pieces_.size()), 1, kMostTasks));
  std::vector<Matrix> partial(tasks);
  workers_.for_each(tasks, [&](std::size_t task) {
    partial[task].reset(rows, columns);
    Scratch scratch;
    for (std::size_t p = task; p < pieces_.size(); p += tasks) add(p, scratch, partial[task]);
  });
  for (std::size_t task = 1; task < tasks; ++task) partial[0] += partial[task];
  return std::move(partial[0]);
}

void MixtureSums::clear_blocks(const Piece& piece, Matrix& scratch) const {
  scratch.reshape(piece.blocks.size() * kBlockRows, data_.y->columns());
  for (const Block& block : piece.blocks) {
    double* first = scratch.row(block.first_x - piece.sums.first_x);
    std::fill(first + block.across.begin,
              first + (block.x_rows - 1) * scratch.stride() + block.across.end, 0.0);
  }
}

void MixtureSums::apply(const Piece& piece, const Matrix& table, Matrix& scratch,
                        double* out) const {
  const Matrix& x = *data_.x;
  clear_blocks(piece, scratch);
  for (const auto& [first_x, rows, down, across] : piece.blocks) {
    kernels_.multiply_add(
        {rows, across.end - across.begin, down.end - down.begin, x.row(first_x) + down.begin,
         x.stride(), 1, table.row(down.begin) + across.begin, table.stride(),
         scratch.row(first_x - piece.sums.first_x) + across.begin, scratch.stride()});
  }
  kernels_.dot_terms(piece.sums, scratch.row(0), out);
}

double MixtureSums::evaluate(const Matrix& c, std::span<const double> weights,
                             Matrix& gradient) const {
  const Matrix& x = *data_.x;
  std::vector<double> values(pieces_.size());
  const std::size_t work = (8 * data_.terms.size() + 16 * x.rows()) * c.columns();
  gradient =
      add_up(c.rows(), c.columns(), work, [&](std::size_t p, Scratch& scratch, Matrix& total) {
        const Piece& piece = pieces_[p];
        std::array<double, kPieceSize> factor;
        apply(piece, c, scratch.table, factor.data());
        values[p] = kernels_.sum_logarithms(&weights[piece.first], factor.data(), piece.sums.count);
        clear_blocks(piece, scratch.table);
        kernels_.spread_terms(piece.sums, factor.data(), scratch.table.row(0));
        for (const auto& [first_x, rows, down, across] : piece.blocks) {
          kernels_.multiply_add(
              {down.end - down.begin, across.end - across.begin, rows, x.row(first_x) + down.begin,
               1, x.stride(), scratch.table.row(first_x - piece.sums.first_x) + across.begin,
               scratch.table.stride(), total.row(down.begin) + across.begin, total.stride()});
        }
      });
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// Leaves x_basis' (c o x y') y_basis in `posterior`, and the table all zeros, as it finds it.
void MixtureSums::score(std::size_t i, const Matrix& c, const Matrix& x_basis,
                        const Matrix& y_basis, Scratch& scratch) const {
  Matrix& table = scratch.table;
  Band down;
  Band across;
  for (std::uint32_t t = data_.starts[i]; t < data_.starts[i + 1]; ++t) {
    const auto [x, y] = data_.terms[t];
    kernels_.add_outer(data_.x->row(x), x_bands_[x], data_.y->row(y), y_bands_[y], table.row(0),
                       table.stride());
    down.cover(x_bands_[x]);
    across.cover(y_bands_[y]);
  }
  const Band rows = widened(down, 4, c.rows());
  for (std::size_t k = down.begin; k < down.end; ++k) {
    for (std::size_t j = across.begin; j < across.end; ++j) table(k, j) *= c(k, j);
  }
  scratch.half.reset(rows.end - rows.begin, y_basis.columns());
  kernels_.multiply_add({scratch.half.rows(), y_basis.columns(), across.end - across.begin,
                         table.row(rows.begin) + across.begin, table.stride(), 1,
                         y_basis.row(across.begin), y_basis.stride(), scratch.half.row(0),
                         scratch.half.stride()});
  scratch.posterior.reset(x_basis.columns(), y_basis.columns());
  kernels_.multiply_add({x_basis.columns(), y_basis.columns(), down.end - down.begin,
                         x_basis.row(down.begin), 1, x_basis.stride(),
                         scratch.half.row(down.begin - rows.begin), scratch.half.stride(),
                         scratch.posterior.row(0), scratch.posterior.stride()});
  std::fill(table.row(down.begin), table.row(down.end), 0.0);
}

Matrix MixtureSums::information(const Matrix& c, std::span<const double> weights,
                                const Matrix& x_basis, const Matrix& y_basis) const {
  const Matrix mean = times(kernels_, transposed_times(kernels_, x_basis, c), y_basis);
  const std::size_t across = mean.rows();
  const std::size_t down = mean.columns();
  const std::size_t size = across * down;
  const std::size_t work = data_.size() * size * (size / 2 + 2 * c.rows());
  return add_up(size, size, work, [&](std::size_t p, Scratch& scratch, Matrix& total) {
    const Piece& piece = pieces_[p];
    const std::size_t count = piece.sums.count;
    const std::size_t panels = (size + kPanel - 1) / kPanel;
    std::vector<double> own(panels * kPanel);
    scratch.table.reset(c.rows(), c.columns());
    scratch.scores.reshape(panels * count, kPanel);
    for (std::size_t i = 0; i < count; ++i) {
      score(piece.first + i, c, x_basis, y_basis, scratch);
      // Each basis begins with a constant, so the first entry holds the likelihood.
      const double level = scratch.posterior(0, 0) / mean(0, 0);
      const double root =
          level > shared::kLeastLikelihood ? std::sqrt(weights[piece.first + i]) : 0;
      const double factor = root > 0 ? root / level : 0;
      for (std::size_t a = 0; a < across; ++a) {
        const double* posterior = scratch.posterior.row(a);
        const double* centre = mean.row(a);
        for (std::size_t b = 0; b < down; ++b)
          own[a * down + b] = factor * posterior[b] - root * centre[b];
      }
      for (std::size_t panel = 0; panel < panels; ++panel)
        std::memcpy(scratch.scores.row(panel * count + i), &own[panel * kPanel],
                    kPanel * sizeof(double));
    }
    for (std::size_t row = 0; row < size; row += kPanel) {
      for (std::size_t column = 0; column <= row; column += kPanel) {
        kernels_.multiply_add({std::min(kPanel, size - row), std::min(kPanel, size - column), count,
                               scratch.scores.row(row / kPanel * count), 1, kPanel,
                               scratch.scores.row(column / kPanel * count), kPanel,
                               total.row(row) + column, total.stride(), row == column});
      }
    }
  });
}

}  // namespace censtau::cpu
