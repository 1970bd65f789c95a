#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/numerics/matrix.hpp"
#include "core/smooth/grid.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Observations under a mixture with weights c. One's likelihood is the sum over its terms of
/// x' c y, with x and y rows of two tables. Intervals repeat, so the tables are short; and with the
/// observations in order of x, each product x' c is formed once.
struct Observations {
  const Grid* x_grid = nullptr;
  const Grid* y_grid = nullptr;
  const Matrix* x = nullptr;
  const Matrix* y = nullptr;
  std::vector<std::uint32_t> starts;
  std::vector<RowPair> terms;
  std::shared_ptr<const void> owner;  // Of what the pointers point to, if nothing else is.
  /// If not null, fewer observations that are nearly the same, and which stands for each.
  std::shared_ptr<const Observations> rough{};
  std::vector<std::uint32_t> rough_of{};

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
};

/// The log-likelihood and its derivatives. Work is cut into pieces that do not depend on the number
/// of threads, and added up in order.
class Likelihood {
 public:
  Likelihood(const Observations& observations, std::span<const double> weights,
             const DenseKernels& kernels, Workers& workers);

  [[nodiscard]] const Observations& observations() const { return observations_; }
  [[nodiscard]] const DenseKernels& kernels() const { return kernels_; }
  [[nodiscard]] double total_weight() const { return total_weight_; }

  /// That of the rough observations, or else this.
  [[nodiscard]] const Likelihood& rough() const { return rough_ ? *rough_ : *this; }

  /// The log-likelihood; and in `gradient`, its derivative by each entry of c.
  double evaluate(const Matrix& c, Matrix& gradient) const;

  /// Each observation's sum of x' table y: its likelihood, if the table is c.
  [[nodiscard]] std::vector<double> apply(const Matrix& table) const;

  /// The lower triangle of the weighted sum of the outer products of the observations' scores, for
  /// the coefficients theta of the log weights x_basis theta y_basis'. Unlike the Hessian, it is
  /// never indefinite. It is taken from the rough observations.
  [[nodiscard]] Matrix information(const Matrix& c, const Matrix& x_basis,
                                   const Matrix& y_basis) const;

 private:
  /// Neighbouring rows of x, the part of the grid where they are not 0, and where their ys are not.
  struct Block {
    std::size_t first_x;
    std::size_t x_rows;
    Band down;
    Band across;
  };
  struct Piece {
    std::size_t first;
    TermSums sums;
    std::vector<Block> blocks;
  };
  struct Scratch;

  [[nodiscard]] Piece piece(std::size_t first, std::size_t count) const;
  void apply(const Piece& piece, const Matrix& table, Matrix& scratch, double* out) const;
  void clear_blocks(const Piece& piece, Matrix& scratch) const;
  void score(std::size_t i, const Matrix& c, const Matrix& x_basis, const Matrix& y_basis,
             Scratch& scratch) const;
  template <class Add>
  Matrix add_up(std::size_t rows, std::size_t columns, std::size_t work, Add add) const;

  const Observations& observations_;
  std::span<const double> weights_;
  const DenseKernels& kernels_;
  Workers& workers_;
  double total_weight_;
  std::vector<Band> x_bands_;
  std::vector<Band> y_bands_;
  Buffer<double> packed_y_;
  std::vector<PackedRow> y_rows_;
  std::vector<Piece> pieces_;
  std::vector<double> rough_weights_;
  std::unique_ptr<const Likelihood> rough_;
};

}  // namespace censtau::core
