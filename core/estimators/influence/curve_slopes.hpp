// The reverse passes of the steps in core/shared/curves.hpp and core/shared/logistic.hpp.
#pragma once

#include "core/estimators/influence/columns.hpp"

namespace censtau::core {

void pass_back(const CensoringCurve& step, const AdjointColumns& columns);
void pass_back(const PresmoothedJumps& step, const AdjointColumns& columns);
void pass_back(const Logistic& step, const AdjointColumns& columns);
void pass_back(const RankScores& step, const AdjointColumns& columns);

}  // namespace censtau::core
