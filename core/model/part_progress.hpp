#pragma once

#include <censtau/censtau.h>

namespace censtau::core {

/// Reports the progress of one analysis as part of the whole call's.
struct PartProgress {
  const censtau_execution& whole;
  /// The share of the call that was done before this part.
  double done;
  /// The share of the call that this part is.
  double share;

  censtau_execution execution() {
    censtau_execution partial = whole;
    if (whole.progress == nullptr) return partial;
    partial.user_data = this;
    partial.progress = [](double fraction, void* self) {
      const auto& part = *static_cast<const PartProgress*>(self);
      return part.whole.progress(part.done + fraction * part.share, part.whole.user_data);
    };
    return partial;
  }
};

}  // namespace censtau::core
