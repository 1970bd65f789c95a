#pragma once

#include <censtau/censtau.hpp>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace bench {

using Columns = std::map<std::string, std::vector<double>>;

struct Case {
  std::string name;
  std::vector<std::size_t> sizes;
  Columns (*make)(std::size_t n);
  /// What is timed, from the arrays to the answer, which the peer must match.
  std::function<double(const Columns&, const censtau::Execution&)> run;
};

std::vector<Case> cases();

}  // namespace bench
