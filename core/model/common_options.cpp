#include "core/model/common_options.hpp"

#include <fmt/core.h>

namespace censtau::core {

std::string why_level_refused(Numbers level) {
  if (level[0] > 0 && level[0] < 1) return {};
  return fmt::format("must be between 0 and 1, such as 0.95, not {}", level[0]);
}

}  // namespace censtau::core
