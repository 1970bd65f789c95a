// The reverse passes of the steps in core/shared/surface.hpp and core/shared/event_surface.hpp.
#pragma once

#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

void add_adjoints(const Surface& step, const AdjointColumns& columns, Workers& workers);
void add_adjoints(const EventSurface& step, const AdjointColumns& columns, Workers& workers);

}  // namespace censtau::core
