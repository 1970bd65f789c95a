// Every method of association and every estimator.
#pragma once

#include "core/model/estimator.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// All methods of association. Those of one design are in order of preference.
std::span<const Method* const> methods();

std::span<const Estimator* const> estimators();

/// Finds an estimator by name. If there is none, it fails and suggests the nearest name.
const Estimator& find_estimator(std::string_view name);

/// Fails if the design has no such method.
const Method& find_method(censtau_design design, std::int32_t id);

/// The estimator whose coefficients name this method; null for a method of association.
const Estimator* regression_by(std::int32_t method);

/// The methods' names, indexed by their numbers. They include those of the regression methods.
Names method_names();

/// Every option that is specific to one or more methods.
OptionList method_options();

inline constexpr Option<std::int32_t> kMethod(
    {.name = "method",
     .group = "Estimate",
     .help = "The method; auto is the design's first that suits the data",
     .default_value = CENSTAU_METHOD_AUTO,
     .names = method_names,
     .offers = [](std::int32_t method) { return regression_by(method) == nullptr; }});

}  // namespace censtau::core
