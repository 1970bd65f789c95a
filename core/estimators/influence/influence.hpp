// The empirical influence function of any Program, which is the infinitesimal jackknife:
//   influence[u] = d statistic / d multiplicity[u], with every unit's multiplicity at 1.
// It is found by reverse-mode differentiation through all the steps. So it includes the part that
// comes from estimating the censoring curve, and costs about as much as one estimate.
// tests/unit/weighted_test.cpp checks it against differences of the plain definitions.
#pragma once

#include <functional>
#include <span>

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

using Statistic = std::function<double(std::span<const double> outputs)>;

/// `observed` is the program's run on the data.
Buffer<double> influence_by_unit(const Program& program, const Observed& observed,
                                 const Statistic& statistic, Workers& workers);

}  // namespace censtau::core
