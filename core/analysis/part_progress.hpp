#pragma once

#include <censtau/censtau.h>

namespace censtau::core {

/// Reports one analysis's progress as part of a call's.
struct PartProgress {
  const censtau_execution& whole;
  double done;   // The share of the call before it,
  double share;  // and its own.

  censtau_execution execution() {
    censtau_execution own = whole;
    if (whole.progress == nullptr) return own;
    own.user_data = this;
    own.progress = [](double fraction, void* self) {
      const auto& part = *static_cast<const PartProgress*>(self);
      return part.whole.progress(part.done + fraction * part.share, part.whole.user_data);
    };
    return own;
  }
};

}  // namespace censtau::core
