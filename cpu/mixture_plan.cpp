#include "cpu/mixture_plan.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace censtau::cpu {

void MixturePlan::make(const core::MixtureData& original) {
  const bool transposes = original.terms.size() == original.size() &&
                          original.y->bands.size() < original.x->bands.size();
  transposed_order.resize(transposes ? original.size() : 0);
  if (transposes) transpose(original);
  const core::MixtureData& data = transposes ? transposed_ : original;
  pieces.clear();
  blocks.clear();
  terms.resize(data.terms.size());
  for (std::size_t first = 0; first < data.size(); first += kPieceSize)
    add_piece(data, first, std::min(kPieceSize, data.size() - first));
}

// A counting sort of the observations, which have one term each, by their row of y.
void MixturePlan::transpose(const core::MixtureData& data) {
  transposed_ = data;
  std::swap(transposed_.x, transposed_.y);
  next_term_.assign(data.y->bands.size() + 1, 0);
  for (const core::RowPair term : data.terms) ++next_term_[term.y + 1];
  std::partial_sum(next_term_.begin(), next_term_.end(), next_term_.begin());
  for (std::uint32_t i = 0; i < data.size(); ++i) {
    const std::size_t place = next_term_[data.terms[i].y]++;
    transposed_order[place] = i;
    transposed_.terms[place] = {data.terms[i].y, data.terms[i].x};
  }
}

// A counting sort of the piece's terms by their block.
void MixturePlan::add_piece(const core::MixtureData& data, std::size_t first, std::size_t size) {
  std::size_t place = data.starts[first];
  const std::span piece_terms =
      std::span(data.terms).subspan(place, data.starts[first + size] - place);
  const auto [least, most] = std::ranges::minmax(piece_terms, {}, &core::RowPair::x);
  const std::size_t first_block = blocks.size();
  next_term_.assign((most.x - least.x) / kBlockRows + 1, 0);
  for (const core::RowPair term : piece_terms) ++next_term_[(term.x - least.x) / kBlockRows];
  for (std::size_t b = 0; b < next_term_.size(); ++b) {
    const std::size_t first_x = least.x + b * kBlockRows;
    const std::size_t count = std::exchange(next_term_[b], place);
    blocks.push_back({first_x,
                      std::min<std::size_t>(kBlockRows, most.x + 1 - first_x),
                      {},
                      {},
                      std::span(terms).subspan(place, count)});
    place += count;
  }
  for (std::size_t i = 0; i < size; ++i) {
    for (std::uint32_t t = data.starts[first + i]; t < data.starts[first + i + 1]; ++t) {
      const auto [x, y] = data.terms[t];
      const std::size_t b = (x - least.x) / kBlockRows;
      terms[next_term_[b]++] = {y, data.y->bands[y],
                                static_cast<std::uint16_t>((x - least.x) % kBlockRows),
                                static_cast<std::uint16_t>(i)};
      blocks[first_block + b].x_band.cover(data.x->bands[x]);
      blocks[first_block + b].y_band.cover(data.y->bands[y]);
    }
  }
  const auto piece_blocks = blocks.begin() + static_cast<std::ptrdiff_t>(first_block);
  const auto is_unused = [](const Block& block) { return block.terms.empty(); };
  blocks.erase(std::remove_if(piece_blocks, blocks.end(), is_unused), blocks.end());
  pieces.push_back({first, size, first_block, blocks.size() - first_block});
}

}  // namespace censtau::cpu
