#pragma once

#include <cmath>

#include "tests/support/cohorts.hpp"

namespace testing_support {

/// The time y of some subjects, with a binary, a coarse and a continuous covariate.
struct Regression {
  Regression(const Shape& shape, std::uint64_t seed) : subjects(random_subjects(shape, seed)) {
    Random random(seed + 1);
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      covariates.push_back({static_cast<double>(i % 2), static_cast<double>(random.below(4)),
                            20'000 + 10 * random.normal()});
    }
    options.identity = 1;
  }

  [[nodiscard]] censtau::Data data(bool clustered = false) const {
    censtau::Data made = to_data(subjects, clustered);
    for (std::size_t k = 0; k < 3; ++k) {
      std::vector<double> column;
      for (const auto& row : covariates) column.push_back(row[k]);
      made.add_covariate("z" + std::to_string(k), std::move(column));
    }
    return made;
  }

  Subjects subjects;
  std::vector<std::vector<double>> covariates;
  censtau::AftOptions options;
};

}  // namespace testing_support
