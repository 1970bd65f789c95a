// The steps that walk a survival surface, backwards.
#pragma once

#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

void pass_back(const Surface& step, const SlopedColumns& columns, Workers& workers);
void pass_back(const EventSurface& step, const SlopedColumns& columns, Workers& workers);

}  // namespace censtau::core
