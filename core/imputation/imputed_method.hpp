// Multiple imputation: Betensky and Finkelstein's for the parallel design, and Kang and Kim's for
// the serial one.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_imputed(const Batch& batch, const Context& context);

}  // namespace censtau::core
