// The steps that run along one column, backwards.
#pragma once

#include "core/estimators/influence/columns.hpp"

namespace censtau::core {

void pass_back(const CensoringCurve& step, const SlopedColumns& columns);
void pass_back(const PresmoothedJumps& step, const SlopedColumns& columns);
void pass_back(const Logistic& step, const SlopedColumns& columns);
void pass_back(const RankScores& step, const SlopedColumns& columns);

}  // namespace censtau::core
