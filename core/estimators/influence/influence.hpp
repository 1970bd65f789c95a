// The influence function of any Program: the derivative of its statistic by each unit's
// multiplicity, which is the infinitesimal jackknife. The steps are taken backwards, so the part
// that comes from estimating the censoring curve is in it, and it costs about as much as they do.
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
