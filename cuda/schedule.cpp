#include "cuda/schedule.hpp"

#include <algorithm>

namespace censtau::cuda {

std::vector<std::vector<ScheduledStep>> schedule(const core::Program& program, std::size_t slots) {
  struct Left {
    std::size_t next;
    std::size_t end;
  };
  const std::vector<core::Step>& steps = program.steps();
  const std::vector<std::size_t>& starts = program.sections();
  std::vector<std::vector<ScheduledStep>> waves;
  for (std::size_t first = 0; first < starts.size(); first += slots) {
    std::vector<Left> sections;
    for (std::size_t s = first; s < std::min(first + slots, starts.size()); ++s)
      sections.push_back({starts[s], s + 1 < starts.size() ? starts[s + 1] : steps.size()});
    // The section that is furthest behind leads, so those with a step more or less fall in again.
    const auto remaining = [](Left left) { return left.end - left.next; };
    for (Left lead{}; remaining(lead = std::ranges::max(sections, {}, remaining)) > 0;) {
      std::vector<ScheduledStep>& wave = waves.emplace_back();
      for (std::size_t slot = 0; slot < sections.size(); ++slot) {
        Left& own = sections[slot];
        if (remaining(own) > 0 && steps[own.next].index() == steps[lead.next].index())
          wave.push_back({own.next++, slot});
      }
    }
  }
  return waves;
}

}  // namespace censtau::cuda
