// The device stores the replicates of each row together, and the host stores the rows of each
// replicate together.
#pragma once

#include "core/support/buffer.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

template <class T>
void transpose(std::span<const T> from, std::size_t columns, std::span<T> to) {
  const std::size_t rows = from.empty() ? 0 : from.size() / columns;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column)
      to[column * rows + row] = from[row * columns + column];
  }
}

template <class T>
void download_transposed(const Stream& stream, const T* from, std::size_t lanes, std::span<T> to) {
  core::Buffer<T> by_row(to.size());
  download(stream, from, std::span(by_row));
  transpose<T>(by_row, lanes, to);
}

}  // namespace censtau::cuda
