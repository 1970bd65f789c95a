// Figures as SVG, for the report.
#pragma once

#include <string>

#include "core/presentation/figure.hpp"

namespace censtau::core::view {

/// Text that stays text in HTML and SVG.
std::string escape(std::string_view text);

/// The figure and its caption; nothing if it has no marks.
std::string html(const Figure& figure);

std::string html(std::string_view svg_body, double width, double height, std::string_view caption);

}  // namespace censtau::core::view
