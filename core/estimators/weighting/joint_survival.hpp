// Dabrowska's surface at given points, and the conditional curves that follow from it.
#pragma once

#include "core/model/frame.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// A surface at a point, and its two margins there.
struct Survival {
  double both;
  double x;
  double y;
};

/// A column's name, and its value.
using SurvivalQuantity = std::pair<const char*, double (*)(Survival)>;
std::span<const SurvivalQuantity> survival_quantities();

/// A row for each point, with bootstrap bands. The times are exact or right-censored.
Frame joint_survival(const Sample& sample, TimePair pair,
                     std::span<const std::array<double, 2>> points, const Context& context);

}  // namespace censtau::core
