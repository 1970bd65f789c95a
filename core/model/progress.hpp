#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// Returns the context for one stage of an estimate, which stands for a fraction of its progress.
inline Context stage_of(Context context, double fraction) {
  context.share *= fraction;
  return context;
}

/// Whether the standard error refits the estimate many times, which then takes most of the time.
inline bool resamples(const Options& options) {
  return options[kSe] == CENSTAU_SE_BOOTSTRAP || options[kSe] == CENSTAU_SE_JACKKNIFE;
}

}  // namespace censtau::core
