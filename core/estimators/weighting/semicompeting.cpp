#include "core/estimators/weighting/semicompeting.hpp"

#include <cmath>

#include "core/estimators/weighting/pair_ipcw.hpp"
#include "core/inference/rounded_times.hpp"

namespace censtau::core {
namespace {

constexpr TimePair kFirstAndTerminal{0, 1};

/// Returns the sample with each x that shares a unit with its y censored just before that unit, or
/// nothing if such ties do not bias tau.
std::optional<Sample> before_terminal_unit(const Sample& original, TimePair pair) {
  const Times& x = original.times[pair.x];
  const Times& y = original.times[pair.y];
  std::vector<std::uint32_t> with_first_event;
  Buffer<double> left(original.size);
  Buffer<double> right(original.size);
  for (std::uint32_t i = 0; i < original.size; ++i) {
    const bool in_last_unit = x.stated_left(i) == y.stated_left(i);
    if (x.is_exact(i)) with_first_event.push_back(i);
    left[i] = in_last_unit ? std::nextafter(x.left()[i], -kInfinity) : x.left()[i];
    right[i] = in_last_unit ? kInfinity : x.right()[i];
  }
  if (!ties_bias_tau(x.subset(with_first_event), y.subset(with_first_event),
                     original.frequencies.subset(with_first_event)))
    return std::nullopt;
  Sample sample = original;
  sample.times = {Times(x.name(), std::move(left), std::move(right), false), y};
  return sample;
}

}  // namespace

void estimate_semicompeting(const Batch& batch, const Context& context) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    const std::span estimate = batch.estimates.subspan(p, 1);
    const std::optional<Sample> in_units = before_terminal_unit(batch.sample, batch.pairs[p]);
    if (!in_units)
      return estimate_pair_ipcw({batch.sample, batch.pairs.subspan(p, 1), estimate}, context);
    estimate[0]->estimand += ", in an earlier whole unit";
    estimate_pair_ipcw({*in_units, {&kFirstAndTerminal, 1}, estimate}, context);
  });
}

std::vector<double> replicate_semicompeting(const Sample& sample, TimePair pair,
                                            const Replicates& replicates, const Context& context) {
  const std::optional<Sample> in_units = before_terminal_unit(sample, pair);
  return in_units ? replicate_pair_ipcw(*in_units, kFirstAndTerminal, replicates, context)
                  : replicate_pair_ipcw(sample, pair, replicates, context);
}

}  // namespace censtau::core
