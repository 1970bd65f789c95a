// A result's window, such as "6.5..,..12", in words.
#pragma once

#include <array>
#include <string>

#include <censtau/censtau.hpp>

namespace censtau::cli {

/// For x and for y, such as "from 6.5" and "up to 12". A time that is not limited has none.
std::array<std::string, 2> windows_in_words(const Result& result);

/// Such as "both times up to 12", or "t11 from 6.5 and t13 up to 12".
std::string window_in_words(const Result& result);

}  // namespace censtau::cli
