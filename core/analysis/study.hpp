#pragma once

#include <span>

#include "core/simulation/generator.hpp"

namespace censtau::core {

/// One row a run and method. The detail `truth` is what the methods should estimate.
Frame run_study(const censtau_scenario& scenario, std::uint64_t first, std::size_t count,
                std::span<const std::int32_t> methods, const censtau_options& options,
                const censtau_execution& execution);

struct Runs {
  std::vector<std::string> method;
  std::span<const double> estimate;
  std::span<const double> se;
  std::span<const double> ci_low;
  std::span<const double> ci_high;
  std::span<const double> p_value;
  std::vector<std::string> warnings;
};

Frame summarise_runs(const Runs& runs, double truth, double alpha);

}  // namespace censtau::core
