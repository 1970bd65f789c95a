// The reverse passes of the steps in core/shared/surface.hpp and core/shared/event_surface.hpp.
#pragma once

#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

void pass_back(const Surface& step, const AdjointColumns& columns, Workers& workers);
void pass_back(const EventSurface& step, const AdjointColumns& columns, Workers& workers);

}  // namespace censtau::core
