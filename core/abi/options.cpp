#include <fmt/core.h>

#include <cmath>

#include "core/abi/guard.hpp"

namespace censtau::core {
namespace {

void check_axis(const censtau_smooth_axis& axis) {
  require_argument(axis.grid_size == 0 || (axis.grid_size >= 6 && axis.grid_size <= 160),
                   fmt::format("the grid size must be from 6 to 160, not {}", axis.grid_size));
  const bool chosen = axis.grid_low == 0 && axis.grid_high == 0;
  require_argument(
      chosen || (axis.grid_low < axis.grid_high && std::isfinite(axis.grid_high - axis.grid_low)),
      fmt::format("the grid cannot run from {} to {}", axis.grid_low, axis.grid_high));
  require_argument(axis.penalty >= 0 && axis.penalty <= 1e12,
                   fmt::format("the penalty must be from 0 to 1e12, not {}", axis.penalty));
}

}  // namespace

void check_inference(double level, std::uint64_t replicates) {
  require_argument(level > 0 && level < 1,
                   fmt::format("the level must be between 0 and 1, such as 0.95, not {}", level));
  require_argument(
      replicates != 1 && replicates <= 1'000'000'000,
      fmt::format("the number of replicates must be from 2 to 1000000000, not {}", replicates));
}

censtau_options read_options(const censtau_options* given) {
  const censtau_options options = read_sized(given, censtau_options_init, "options");
  require_enumerator(CENSTAU_ENUM_DESIGN, options.design, "design");
  require_enumerator(CENSTAU_ENUM_METHOD, options.method, "method");
  require_enumerator(CENSTAU_ENUM_MEASURE, options.measure, "measure");
  require_enumerator(CENSTAU_ENUM_SE, options.se, "se");
  require_enumerator(CENSTAU_ENUM_SCALE, options.smooth_scale, "smooth_scale");
  check_inference(options.level, options.replicates);
  require_enumerator(CENSTAU_ENUM_ADJUST, options.adjust, "adjust");
  require_argument(
      options.smooth_basis == 0 || (options.smooth_basis >= 3 && options.smooth_basis <= 40),
      fmt::format("the basis size must be from 3 to 40, not {}", options.smooth_basis));
  require_enumerator(CENSTAU_ENUM_CENSORING, options.censoring, "censoring");
  require_argument(options.gap == 0 || options.design == CENSTAU_DESIGN_SERIAL,
                   "a gap needs the design 'serial'");
  require_enumerator(CENSTAU_ENUM_IMPUTE_FROM, options.impute_from, "impute_from");
  require_argument(options.imputations >= 2 && options.imputations <= 100'000,
                   fmt::format("the number of imputations must be from 2 to 100000, not {}",
                               options.imputations));
  require_argument(options.earliest < kInfinity, "the earliest time must be a number");
  require_argument(
      options.measure != CENSTAU_MEASURE_COEFFICIENT && options.se != CENSTAU_SE_SANDWICH,
      "coefficients and sandwich errors belong to regression");
  check_axis(options.smooth_x);
  check_axis(options.smooth_y);
  return options;
}

censtau_execution read_execution(const censtau_execution* given) {
  const censtau_execution execution = read_sized(given, censtau_execution_init, "execution");
  require_enumerator(CENSTAU_ENUM_BACKEND, execution.backend, "backend");
  require_enumerator(CENSTAU_ENUM_SIMD, execution.simd, "simd");
  require_argument(
      execution.threads >= 0 && execution.threads <= 4096,
      fmt::format("the number of threads must be from 0 to 4096, not {}", execution.threads));
  require_argument(execution.device >= 0, "the device number cannot be negative");
  return execution;
}

}  // namespace censtau::core

void censtau_options_init(censtau_options* options, size_t size) {
  censtau_options defaults{};
  defaults.level = 0.95;
  defaults.seed = 1;
  defaults.earliest = -censtau::core::kInfinity;
  defaults.imputations = 100;
  censtau::core::init_sized(options, size, defaults);
}

void censtau_execution_init(censtau_execution* execution, size_t size) {
  censtau::core::init_sized(execution, size, censtau_execution{});
}
