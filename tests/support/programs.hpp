// Programs for tests that go straight to a backend.
#pragma once

#include "core/backend/backend.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

/// Sections that each gather, follow a curve, scale and sum; the later ones are shorter.
inline censtau::core::Program varied_program(std::uint32_t units, std::size_t sections) {
  censtau::core::Program program(units, 1);
  Random random(units);
  for (std::size_t s = 0; s < sections; ++s) {
    if (s > 0) program.reuse_workspace();
    const auto rows = static_cast<std::uint32_t>(2 * (units / 2 - s));
    const auto indices = [&](std::size_t below) {
      std::vector<std::uint32_t> index(rows);
      for (std::uint32_t& entry : index) entry = static_cast<std::uint32_t>(random.below(below));
      return index;
    };
    auto mass = program.gather(program.multiplicities(), {}, indices(units));
    if (s % 3 != 1) {
      const auto curve = program.censoring_curve(mass);
      mass = program.scale(mass, curve, indices(curve.size));
    }
    program.dot(mass, program.rank_scores(mass));
    program.total(mass);
  }
  return program;
}

inline std::vector<double> bootstrap_outputs(
    censtau::core::Backend& backend, const censtau::core::Program& program, std::size_t replicates,
    const censtau::core::Tick& tick = [](std::size_t) {}) {
  std::vector<double> outputs(replicates * program.outputs());
  backend.run(program, {censtau::core::Replicates::kBootstrap, 5, 11, replicates}, outputs, tick);
  return outputs;
}

}  // namespace testing_support
