// The smooth density and the cross ratio, for a reader.
#pragma once

#include <string>

#include "core/presentation/presentation.hpp"

namespace censtau::core::view {

/// For each group, the smooth density of the pair over what is known of its subjects, and if asked
/// its cross ratio. There are none for data that the smooth fit does not take.
std::string density_figures(const Showing& showing, bool with_cross_ratio);

}  // namespace censtau::core::view
