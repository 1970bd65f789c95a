// Numbers as a paper prints them. What is NaN is "NA".
#pragma once

#include <cstdint>
#include <string>

namespace censtau::core::view {

std::string fixed(double value, int decimals);
std::string significant(double value, int digits);
std::string p_value_text(double p);
std::string interval_text(double low, double high, int decimals);
/// Enough decimals to show two digits of the standard error, and at least `least`.
int decimals_for(double se, int least);
std::string percent(std::uint64_t part, std::uint64_t whole);
/// Such as "95%".
std::string level_text(double level);
/// With a capital and a full stop.
std::string sentence(std::string text);

}  // namespace censtau::core::view
