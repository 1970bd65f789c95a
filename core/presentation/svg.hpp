// Figures as SVG, for the report.
#pragma once

#include <string>

#include "core/presentation/figure.hpp"

namespace censtau::core::view {

/// Escapes the characters that HTML and SVG would read as markup.
std::string escape(std::string_view text);

/// The figure and its caption; nothing if it has no marks.
std::string html(const Figure& figure);

/// Wraps SVG elements that are already drawn as a figure with a caption.
std::string html(std::string_view svg_body, double width, double height, std::string_view caption);

}  // namespace censtau::core::view
