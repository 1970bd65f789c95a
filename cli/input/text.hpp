#pragma once

#include <censtau/cpp/layout.hpp>
#include <censtau/cpp/text.hpp>

namespace censtau::cli {

using words::align;
using words::is_missing;
using words::loose_name;
using words::lower;
using words::parse_number;
using words::quote;
using words::split;
using words::suggestion;
using words::TextRow;
using words::trim;
using words::with_commas;

}  // namespace censtau::cli
