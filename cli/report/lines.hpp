// Figures of fitted lines and coefficients.
#pragma once

#include "cli/report/figures.hpp"

namespace censtau::cli {

/// One group's values, with its three terms of `trend`.
std::string trend_plot(std::span<const Rectangle> observed, std::span<const Result> terms,
                       const std::vector<std::string>& times);

/// From the answer of `aft-path`.
std::string path_plots(const Frame& path);

}  // namespace censtau::cli
