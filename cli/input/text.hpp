#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

std::string_view trim(std::string_view text);
/// The parts between separators, trimmed.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string lower(std::string_view text);

/// " (did you mean 'x'?)" for the nearest of the known names, or nothing if none is near.
std::string suggestion(std::string_view given, const std::vector<std::string>& known);

/// The text in quotes, cut short if it is long.
std::string quote(std::string_view text);

/// Whether the text is one of the usual ways to write "no value".
bool is_missing(std::string_view text);

std::optional<double> parse_number(std::string_view text);

}  // namespace censtau::cli
