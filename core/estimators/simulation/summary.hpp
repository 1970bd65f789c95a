// Summarises one method's runs of a simulation study in one row: bias, standard deviation, mean
// squared error, coverage and rejection rate, each with its Monte Carlo standard error.
#pragma once

#include <span>

#include "core/model/frame.hpp"

namespace censtau::core {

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
