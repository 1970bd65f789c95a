// Numbers and tables for people to read.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

using TextRow = std::vector<std::string>;

/// Columns two spaces apart. `alignment` holds an l or an r for each; its last letter repeats.
std::string align(const std::vector<TextRow>& rows, std::string_view alignment);

/// These give "NA" for what is undefined.
std::string fixed(std::optional<double> value, int decimals);
std::string p_value_text(std::optional<double> p);
std::string interval_text(std::optional<double> low, std::optional<double> high, int decimals);

/// Enough decimals to show two digits of the standard error, and at least `least`.
int decimals_for(std::optional<double> se, int least);

std::string with_commas(std::uint64_t count);
std::string percent(std::uint64_t part, std::uint64_t whole);

}  // namespace censtau::cli
