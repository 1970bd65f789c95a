// Figures of curves with pointwise bands.
#pragma once

#include <censtau/censtau.hpp>

namespace censtau::cli {

/// From the answer of `curve`.
std::string window_plot(const Frame& curve, const std::vector<std::string>& times);

/// From the answer of `joint`: for some of its times of x, y's survival given x.
std::string conditional_plots(const Frame& joint, const std::vector<std::string>& times,
                              std::size_t most);

}  // namespace censtau::cli
