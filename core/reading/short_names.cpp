#include "core/reading/short_names.hpp"

#include <algorithm>

namespace censtau::core {
namespace {

std::string short_name(const std::string& time, const words::Header& header) {
  const std::size_t key = std::min(time.rfind('@'), time.size());
  const std::string first = time.substr(0, std::min({time.find(':'), time.find(".."), key}));
  if (!header.find(time).empty() || header.find(first).empty()) return time;
  const std::string stem = first.substr(0, first.rfind('_'));
  const bool is_stem_pair =
      first == stem + "_left" && time.find(stem + "_right") != std::string::npos;
  // An interval between two unrelated columns keeps its name, since neither alone says what it is.
  if (!is_stem_pair && time.compare(first.size(), 2, "..") == 0) return time;
  return (is_stem_pair ? stem : first) + time.substr(key);
}

}  // namespace

std::map<std::string, std::string> short_names(const Cohort& cohort, const words::Header& header) {
  std::map<std::string, std::vector<std::string>> by_short_name;
  for (const Times& time : cohort.times)
    by_short_name[short_name(time.name(), header)].push_back(time.name());
  std::map<std::string, std::string> shortened;
  for (const auto& [name, times] : by_short_name) {
    if (times.size() == 1 && !name.empty()) shortened[times[0]] = name;
  }
  return shortened;
}

}  // namespace censtau::core
