#include "core/inference/refitting.hpp"

#include <algorithm>

namespace censtau::core {

void for_each_draw(std::size_t units, const Replicates& replicates, std::size_t batch_size,
                   bool in_turn, const Context& context,
                   const std::function<void(const Draws&)>& refit) {
  const auto run_batch = [&](std::size_t batch) {
    const Replicates part = replicates.part(batch * batch_size, batch_size);
    Buffer<std::uint32_t> multiplicities(part.count * units);
    context.backend.draw(units, part, multiplicities);
    refit({batch * batch_size, part.count, units, multiplicities});
  };
  const std::size_t batches = (replicates.count + batch_size - 1) / batch_size;
  if (!in_turn) return context.workers.for_each(batches, run_batch);
  for (std::size_t batch = 0; batch < batches; ++batch) run_batch(batch);
}

std::vector<double> refit_each(
    std::size_t units, const Replicates& replicates, const Context& context,
    const std::function<double(std::span<const std::uint32_t>)>& statistic) {
  // A device draws a batch in one launch. This many multiplicities take 16 MB.
  constexpr std::size_t kMostDrawn = std::size_t{1} << 22;
  const Tick tick = context.ticks(replicates.count);
  std::vector<double> values(replicates.count);
  for_each_draw(units, replicates, std::max<std::size_t>(2, kMostDrawn / units), true, context,
                [&](const Draws& draws) {
                  context.workers.for_each(draws.count, [&](std::size_t r) {
                    values[draws.first + r] = statistic(draws[r]);
                    tick(1);
                  });
                });
  return values;
}

}  // namespace censtau::core
