#include "core/estimators/weighting/censoring_weights.hpp"

#include <algorithm>
#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/data/key_sort.hpp"

namespace censtau::core {

CensoringWeights::CensoringWeights(RowProgram& program, std::vector<std::uint32_t> ranks)
    : program_(program), ranks_(std::move(ranks)) {
  Buffer<std::uint64_t> sorted(ranks_.size());
  for (std::size_t row = 0; row < sorted.size(); ++row)
    sorted[row] = std::uint64_t{ranks_[row]} << 32 | row;
  sort_words(sorted);
  // Each censoring time has two groups of rows: those censored at it, and the events up to the next
  // one. Events before the first censoring are in no risk set of G.
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> index;
  index.reserve(ranks_.size());
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    const auto row = static_cast<std::uint32_t>(sorted[p]);
    const auto rank = static_cast<std::uint32_t>(sorted[p] >> 32);
    if (!is_event(rank) && (p == 0 || sorted[p - 1] >> 32 != rank)) {
      censorings_before_.resize(rank / 2 + 1, static_cast<std::uint32_t>(censored_rows_.size()));
      censored_rows_.push_back(row);
      starts.insert(starts.end(), 2, static_cast<std::uint32_t>(index.size()));
    }
    if (starts.empty()) continue;
    index.push_back(row);
    starts.back() += is_event(rank) ? 0 : 1;
  }
  censorings_before_.push_back(static_cast<std::uint32_t>(censored_rows_.size()));
  starts.push_back(static_cast<std::uint32_t>(index.size()));
  curve_ = program->censoring_curve(
      program->gather(program.mass(), std::move(starts), std::move(index)));
}

std::vector<std::uint32_t> CensoringWeights::entries(std::span<const std::uint32_t> ranks) const {
  const auto zero_entry = static_cast<std::uint32_t>(curve_.size - 1);
  std::vector<std::uint32_t> positions(ranks.size());
  for (std::size_t row = 0; row < ranks.size(); ++row) {
    const std::uint32_t entry =
        censorings_before_[std::min<std::size_t>(ranks[row] / 2, censorings_before_.size() - 1)];
    // The choice is made without a branch, whose mispredictions would keep the look-ups from
    // overlapping.
    positions[row] =
        std::max(entry, zero_entry * static_cast<std::uint32_t>(!is_event(ranks[row])));
  }
  return positions;
}

Column CensoringWeights::weigh(Column column, std::span<const std::uint32_t> ranks) {
  return program_->scale(column, curve_, entries(ranks));
}

Column CensoringWeights::weigh_squared(Column column, std::span<const std::uint32_t> ranks) {
  if (!squared_) {
    std::vector<std::uint32_t> identity(curve_.size);
    std::iota(identity.begin(), identity.end(), 0);
    squared_ = program_->scale(curve_, curve_, std::move(identity));
  }
  return program_->scale(column, *squared_, entries(ranks));
}

Column CensoringWeights::weigh_pair(Column column, std::span<const std::uint32_t> ranks,
                                    std::uint32_t start) {
  if (start == 0) return weigh_squared(column, ranks);
  std::vector<std::uint32_t> partners(ranks.size());
  for (std::size_t row = 0; row < ranks.size(); ++row) partners[row] = std::max(ranks[row], start);
  return weigh(weigh(column, ranks), partners);
}

}  // namespace censtau::core
