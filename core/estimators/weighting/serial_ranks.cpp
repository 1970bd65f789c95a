#include "core/estimators/weighting/serial_ranks.hpp"

#include <array>
#include <cmath>

#include "core/data/derived_times.hpp"

namespace censtau::core {

SerialRanks::SerialRanks(const Sample& sample, TimePair pair, Workers& workers,
                         const Window& within)
    : first(as_right_censored(sample.times[pair.x], sample.frequencies)),
      total(as_right_censored(sample.times[pair.y], sample.frequencies)),
      gap(total),
      window(within) {
  workers.for_each(2, [&](std::size_t task) {
    if (task == 0) {
      gap = gaps(first, total);
      gap_ranks = rank_follow_up(std::array{&std::as_const(gap)});
    } else {
      first_ranks = rank_follow_up(std::array{&std::as_const(first)});
      total_ranks = rank_follow_up(std::array{&std::as_const(total)});
    }
  });
  // A gap at an end of the window must not be rounded out of it.
  constexpr double kSlack = 1e-11;
  first_window = {first, first_ranks, window.x};
  gap_window = {gap,
                gap_ranks,
                {window.y.low - kSlack * std::abs(window.y.low),
                 window.y.high + kSlack * std::abs(window.y.high)}};
}

}  // namespace censtau::core
