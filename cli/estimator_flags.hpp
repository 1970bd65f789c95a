#pragma once

#include "cli/arguments.hpp"
#include "cli/flags.hpp"

namespace censtau::cli {

/// An estimator's command, from its row in the library's table. The flags fill in `arguments`.
CommandSpec describe_estimator(const Entry& estimator, Arguments& arguments);

Flag format_flag(Format& format);

}  // namespace censtau::cli
