// The reverse passes of the steps in core/shared/curves.hpp and core/shared/logistic.hpp.
#pragma once

#include "core/estimators/influence/columns.hpp"

namespace censtau::core {

void add_adjoints(const CensoringCurve& step, const AdjointColumns& columns);
void add_adjoints(const PresmoothedJumps& step, const AdjointColumns& columns);
void add_adjoints(const Logistic& step, const AdjointColumns& columns);
void add_adjoints(const RankScores& step, const AdjointColumns& columns);

}  // namespace censtau::core
