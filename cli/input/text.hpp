#pragma once

#include <censtau/cpp/text.hpp>

namespace censtau::cli {

using words::is_missing;
using words::loose_name;
using words::lower;
using words::parse_number;
using words::quote;
using words::split;
using words::suggestion;
using words::trim;

}  // namespace censtau::cli
