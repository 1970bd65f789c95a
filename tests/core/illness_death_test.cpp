#include "tests/reference/illness_death.hpp"

#include <gtest/gtest.h>

#include <random>

#include "core/data/ranks.hpp"
#include "core/estimators/multistate/model_fit.hpp"

namespace censtau::core {
namespace {

struct Subject {
  const char* course;
  double left;
  double right;
  double last;
  bool died;
};

const std::vector<Subject> kEveryCourse{
    {"dies without progression", 1.5, 1.5, 1.5, true},
    {"progresses at a known time, and dies", 2, 2, 5, true},
    {"progresses at a known time, and lives", 1, 1, 4, false},
    {"progresses on the last day of follow-up", 3, 3, 3, false},
    {"is free of progression to the end", 4, kInfinity, 4, false},
    {"progresses before the first scan, and lives", 0, 2, 6, false},
    {"progresses between scans, and dies much later", 2, 2.5, 7, true},
    {"progresses between scans, and dies soon", 1, 3, 3.2, true},
    {"dies after a clear scan, and may have progressed", 2, 3.5, 3.5, true},
    {"is followed for survival after the last scan", 2.5, kInfinity, 5, false}};

TEST(IllnessDeathLikelihood, EqualsItsDefinitionByHazardsForEveryCourse) {
  Buffer<double> left;
  Buffer<double> right;
  Buffer<double> last;
  Buffer<double> death;
  for (const Subject& subject : kEveryCourse) {
    left.push_back(subject.left);
    right.push_back(subject.right);
    last.push_back(subject.last);
    death.push_back(subject.died ? subject.last : kInfinity);
  }
  Cohort cohort(kEveryCourse.size());
  cohort.add_time({"x", left, right, false});
  cohort.add_time({"y", last, death, false});
  const Sample sample(cohort, std::vector<std::size_t>{0, 1}, nullptr);
  const Rows rows(sample, rank_times(sample.times[0]), rank_times(sample.times[1]));
  ASSERT_EQ(rows.size(), kEveryCourse.size());
  const multistate::Histories histories(rows, sample.times[0], sample.times[1],
                                        multistate::Deaths::kAsWritten);
  const auto [first_unit, second_unit] = histories.units;
  Workers workers(1);
  const multistate::Objective objective{histories, row_weights(rows), workers};

  std::mt19937_64 random(7);
  std::uniform_real_distribution<double> shift(-0.3, 0.3);
  for (int draw = 0; draw < 20; ++draw) {
    multistate::Parameters theta = multistate::usual_start();
    for (double& parameter : theta) parameter += shift(random);
    const reference::IllnessDeath definition(theta, first_unit, second_unit);
    const auto point = objective(theta);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const auto& [course, from, to, end, died] = kEveryCourse[rows.subject(row)];
      // The library integrates over an unseen progression by at most ten Gauss-Legendre nodes.
      const double tolerance = from < std::min(to, end) ? 2e-3 : 1e-8;
      EXPECT_NEAR(point.rows[row].value, std::log(definition.likelihood(from, to, end, died)),
                  tolerance)
          << course << ", draw " << draw;
    }
  }
}

}  // namespace
}  // namespace censtau::core
