#include "core/weighting/serial_ranks.hpp"

#include <array>

#include "core/data/derived_times.hpp"

namespace censtau::core {

SerialRanks::SerialRanks(const Sample& sample, TimePair pair, Workers& workers)
    : first(as_follow_up(sample.times[pair.x])),
      total(as_follow_up(sample.times[pair.y])),
      gap(total) {
  workers.for_each(2, [&](std::size_t task) {
    if (task == 0) {
      gap = gaps(first, total);
      gap_ranks = rank_follow_up(std::array{&std::as_const(gap)});
    } else {
      first_ranks = rank_follow_up(std::array{&std::as_const(first)});
      total_ranks = rank_follow_up(std::array{&std::as_const(total)});
    }
  });
}

}  // namespace censtau::core
