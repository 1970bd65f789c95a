#include "cuda/schedule.hpp"

#include <algorithm>

namespace censtau::cuda {

std::vector<std::vector<ScheduledStep>> schedule(const core::Program& program, std::size_t slots) {
  struct StepsLeft {
    std::size_t next;
    std::size_t end;
  };
  const std::vector<core::Step>& steps = program.steps();
  const std::vector<std::size_t>& starts = program.sections();
  std::vector<std::vector<ScheduledStep>> waves;
  for (std::size_t first = 0; first < starts.size(); first += slots) {
    std::vector<StepsLeft> sections;
    for (std::size_t s = first; s < std::min(first + slots, starts.size()); ++s)
      sections.push_back({starts[s], s + 1 < starts.size() ? starts[s + 1] : steps.size()});
    // The section with the most steps left sets the kind of each wave, so that sections that differ
    // by a step come back into line.
    const auto remaining = [](StepsLeft left) { return left.end - left.next; };
    for (StepsLeft lead{}; remaining(lead = std::ranges::max(sections, {}, remaining)) > 0;) {
      std::vector<ScheduledStep>& wave = waves.emplace_back();
      for (std::size_t slot = 0; slot < sections.size(); ++slot) {
        StepsLeft& section = sections[slot];
        if (remaining(section) > 0 && steps[section.next].index() == steps[lead.next].index())
          wave.push_back({section.next++, slot});
      }
    }
  }
  return waves;
}

}  // namespace censtau::cuda
