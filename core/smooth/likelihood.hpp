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

  /// The log-likelihood; and in `gradient`, its derivative by each entry of c.
  double evaluate(const Matrix& c, Matrix& gradient) const;

  /// Each observation's sum of x' table y: its likelihood, if the table is c.
  [[nodiscard]] std::vector<double> apply(const Matrix& table) const;

  /// The lower triangle of the weighted sum of the outer products of the observations' scores, for
  /// the coefficients theta of the log weights x_basis theta y_basis'. Unlike the Hessian, it is
  /// never indefinite.
  [[nodiscard]] Matrix information(const Matrix& c, const Matrix& x_basis,
                                   const Matrix& y_basis) const;

 private:
  struct Piece {
    std::size_t first;
    TermSums sums;
    std::size_t x_rows;
  };

  [[nodiscard]] Piece piece(std::size_t first, std::size_t count) const;
  void apply(const Piece& piece, const Matrix& table, Matrix& scratch, double* out) const;
  void add_information(const Piece& piece, const Matrix& c, const Matrix& spread,
                       const Matrix& y_basis, const Matrix& mean, Matrix& total) const;
  template <class Add>
  Matrix add_up(std::size_t rows, std::size_t columns, Add add) const;

  const Observations& observations_;
  std::span<const double> weights_;
  const DenseKernels& kernels_;
  Workers& workers_;
  double total_weight_;
  std::vector<Piece> pieces_;
};

}  // namespace censtau::core
