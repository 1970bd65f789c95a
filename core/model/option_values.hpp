// From what a caller gave to an option's checked value, and back to text. `spelt` is the option's
// name as the caller wrote it, for messages.
#pragma once

#include "core/model/option.hpp"

namespace censtau::core {

/// A list has commas between its values; one of any length may also hold FROM:TO:COUNT.
OptionValue value_from_text(const OptionSpec& option, std::string_view spelt,
                            std::string_view text);
/// A choice is given here by its index among the names.
OptionValue value_from_numbers(const OptionSpec& option, std::string_view spelt, Numbers numbers);
OptionValue value_from_whole(const OptionSpec& option, std::string_view spelt, std::uint64_t whole);

std::vector<std::string> offered_names(const OptionSpec& option);

/// Writes the option's value as value_from_text would read it.
std::string text_of(const OptionSpec& option, const Options& options);

/// Writes a range as 6..24, or as ..24 if an end is open.
std::string range_text(double low, double high);

}  // namespace censtau::core
