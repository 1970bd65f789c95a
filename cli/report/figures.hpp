// Each gives an HTML figure, or nothing if there is nothing to show.
#pragma once

#include <censtau/censtau.hpp>

#include "cli/report/plot.hpp"

namespace censtau::cli {

/// One group's estimates, for every pair of the times.
std::string heat_map(std::span<const Result> cells, const std::vector<std::string>& times);

/// Estimates and intervals, a row for each pair or term and a series for each group. With `ratios`,
/// on the scale of time ratios.
std::string interval_plot(std::span<const Result> results, bool ratios);

std::string bootstrap_histogram(const Result& result);

struct Rectangle {
  Point low;
  Point high;
};

/// `grid` holds the density on a grid, with y running fastest.
std::string density_plot(std::span<const Rectangle> observed, Frame grid, const Axis& x,
                         const Axis& y, const std::string& title);

/// The cross ratio at the frame's rows, along y if they share an x, and otherwise along x.
std::string cross_ratio_plot(const Frame& points, std::span<const std::size_t> rows,
                             const std::string& x_name, const std::string& y_name,
                             const std::string& title);

}  // namespace censtau::cli
