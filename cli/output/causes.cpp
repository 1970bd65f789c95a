#include "cli/output/causes.hpp"

#include <fmt/core.h>

#include "cli/output/streams.hpp"

namespace censtau::cli {

void report_warnings(const std::vector<Result>& results) {
  for (const auto& [warning, where] : warning_causes(results)) {
    write_message("warning", fmt::format("{}: {} [{}]", where.empty() ? "" : " (" + where + ")",
                                         warning.message, warning.code));
  }
}

}  // namespace censtau::cli
