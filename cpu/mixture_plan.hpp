// The order in which the CPU visits a mixture's terms, so that its products are dense and cached.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/backend/mixture.hpp"

namespace censtau::cpu {

struct MixturePlan {
  /// The scores of this many observations stay in the second-level cache.
  static constexpr std::size_t kPieceSize = 256;
  /// The tiles of the matrix products have this many rows.
  static constexpr std::size_t kBlockRows = 8;

  struct Term {
    std::uint32_t y;
    core::Band y_band;
    std::uint16_t row_in_block;
    std::uint16_t observation_in_piece;
  };
  /// The terms of a piece that use some neighbouring rows of x's table, and the part of the grid
  /// outside which they are all 0.
  struct Block {
    std::size_t first_x;
    std::size_t x_rows;
    core::Band x_band;
    core::Band y_band;
    std::span<const Term> terms;
  };
  /// A run of at most kPieceSize consecutive observations, and its blocks.
  struct Piece {
    std::size_t first;
    std::size_t size;
    std::size_t first_block;
    std::size_t block_count;
  };

  /// Makes the plan for new data, reusing the memory of the previous plan.
  void make(const core::MixtureData& original);

  [[nodiscard]] std::span<const Block> blocks_of(const Piece& piece) const {
    return std::span(blocks).subspan(piece.first_block, piece.block_count);
  }

  /// The products cost as much as x's table has rows, so x and y change places if y's has fewer.
  /// This then lists the observations in the order of y's rows, and is otherwise empty.
  std::vector<std::uint32_t> transposed_order;
  std::vector<Piece> pieces;
  std::vector<Block> blocks;
  std::vector<Term> terms;

 private:
  void transpose(const core::MixtureData& data);
  void add_piece(const core::MixtureData& data, std::size_t first, std::size_t size);

  std::vector<std::size_t> next_term_;
  core::MixtureData transposed_;
};

}  // namespace censtau::cpu
