// Numbers as a paper prints them. NaN is printed as "NA".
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
/// A whole percentage, with "<1%" and ">99%" so that 0% and 100% are always exact.
std::string percent(std::uint64_t part, std::uint64_t whole);
/// A confidence level, such as "95%".
std::string level_text(double level);
/// Returns the text with a capital and a full stop.
std::string sentence(std::string text);

}  // namespace censtau::core::view
