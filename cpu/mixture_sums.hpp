#pragma once

#include <span>
#include <vector>

#include "core/backend/mixture.hpp"
#include "core/numerics/matrix.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// One fit's log-likelihood and its derivatives. Work is cut into pieces that do not depend on the
/// number of threads, and added up in order.
class MixtureSums {
 public:
  MixtureSums(const core::MixtureData& data, const core::DenseKernels& kernels,
              core::Workers& workers);

  /// The log-likelihood; and in `gradient`, its derivative by each entry of c.
  double evaluate(const core::Matrix& c, std::span<const double> weights,
                  core::Matrix& gradient) const;

  [[nodiscard]] core::Matrix information(const core::Matrix& c, std::span<const double> weights,
                                         const core::Matrix& x_basis,
                                         const core::Matrix& y_basis) const;

 private:
  /// Neighbouring rows of x, the part of the grid where they are not 0, and where their ys are not.
  struct Block {
    std::size_t first_x;
    std::size_t x_rows;
    core::Band down;
    core::Band across;
  };
  struct Piece {
    std::size_t first;
    core::TermSums sums;
    std::vector<Block> blocks;
  };
  struct Scratch;

  [[nodiscard]] Piece piece(std::size_t first, std::size_t count) const;
  void apply(const Piece& piece, const core::Matrix& table, core::Matrix& scratch,
             double* out) const;
  void clear_blocks(const Piece& piece, core::Matrix& scratch) const;
  void score(std::size_t i, const core::Matrix& c, const core::Matrix& x_basis,
             const core::Matrix& y_basis, Scratch& scratch) const;
  template <class Add>
  core::Matrix add_up(std::size_t rows, std::size_t columns, std::size_t work, Add add) const;

  const core::MixtureData& data_;
  const core::DenseKernels& kernels_;
  core::Workers& workers_;
  std::vector<core::Band> x_bands_;
  std::vector<core::Band> y_bands_;
  core::Buffer<double> packed_y_;
  std::vector<core::PackedRow> y_rows_;
  std::vector<Piece> pieces_;
};

}  // namespace censtau::cpu
