#include "tests/support/cohorts.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace testing_support {
namespace {

Time censor(double time, Censoring censoring, const Shape& shape, Random& random) {
  const auto round = [&](double t) {
    return shape.step > 0 ? std::ceil(t / shape.step) * shape.step : t;
  };
  if (censoring == Censoring::kMixed) censoring = static_cast<Censoring>(random.below(4));
  time = round(time);
  const double visit = round(2 * random.exponential());
  if (censoring == Censoring::kRight && visit < time) return {visit, kInf, shape.closed};
  if (censoring == Censoring::kLeft && visit / 4 > time) return {-kInf, visit / 4, shape.closed};
  if (censoring != Censoring::kInterval) return {time, time, shape.closed};
  return {time - round(random.uniform() * time / 2), time + round(random.uniform() / 2),
          shape.closed};
}

}  // namespace

double Random::normal() {
  const double radius = std::sqrt(2 * exponential());
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

std::pair<double, double> Random::gaussian(double tau) {
  const double angle = std::numbers::pi / 2 * tau;
  const double a = normal();
  const double b = std::sin(angle) * a + std::cos(angle) * normal();
  const auto time = [](double z) { return -std::log(std::erfc(z / std::numbers::sqrt2) / 2); };
  return {time(a), time(b)};
}

std::pair<double, double> Random::clayton(double tau) {
  const double theta = 2 * tau / (1 - tau);
  const double x = exponential();
  const double w = uniform();
  if (tau == 0) return {x, -std::log(w)};
  return {x, std::log1p(std::exp(theta * x) * (std::pow(w, -theta / (1 + theta)) - 1)) / theta};
}

void Random::shuffle(Subjects& subjects) {
  for (std::size_t i = subjects.size(); i > 1; --i) std::swap(subjects[i - 1], subjects[below(i)]);
}

Shape varied_shape(std::uint64_t seed) {
  Random random(~seed);
  Shape shape;
  shape.n = 12 + random.below(50);
  shape.x = static_cast<Censoring>(seed % 5);
  shape.y = static_cast<Censoring>(seed / 5 % 5);
  shape.step = random.below(2) == 0 ? 0.25 : 0;
  shape.closed = random.below(3) == 0;
  shape.weighted = random.below(3) == 0;
  shape.clusters = random.below(3) == 0 ? 8 : 0;
  return shape;
}

Subjects random_subjects(const Shape& shape, std::uint64_t seed) {
  Random random(seed);
  const double tau = random.uniform() - 0.4;
  Subjects subjects(shape.n);
  for (Subject& subject : subjects) {
    const auto [x, y] = random.gaussian(tau);
    subject.x = censor(x, shape.x, shape, random);
    subject.y = censor(y, shape.y, shape, random);
    if (shape.weighted) subject.weight = 0.2 + random.exponential();
    if (shape.clusters > 0) {
      subject.cluster = 7 * static_cast<std::int64_t>(random.below(shape.clusters)) - 20;
    }
  }
  return subjects;
}

Time between_visits(double time, double every, double last, Random& random) {
  for (double left = 0;;) {
    const double right = left + every * (0.5 + random.uniform());
    if (right > last && left > 0) return {left, kInf};
    if (time <= right) return {left, right};
    left = right;
  }
}

censtau::Data to_data(const Subjects& subjects, bool clustered) {
  const auto column = [&](auto value) {
    std::vector<decltype(value(Subject{}))> values;
    values.reserve(subjects.size());
    for (const Subject& subject : subjects) values.push_back(value(subject));
    return values;
  };
  censtau::Data data(subjects.size());
  const bool closed = !subjects.empty() && subjects[0].x.closed;
  data.add_intervals("x", column([](const Subject& s) { return s.x.left; }),
                     column([](const Subject& s) { return s.x.right; }), closed);
  data.add_intervals("y", column([](const Subject& s) { return s.y.left; }),
                     column([](const Subject& s) { return s.y.right; }), closed);
  if (std::any_of(subjects.begin(), subjects.end(),
                  [](const Subject& s) { return s.weight != 1; })) {
    data.set_weights(column([](const Subject& s) { return s.weight; }));
  }
  if (clustered) data.set_clusters(column([](const Subject& s) { return s.cluster; }));
  return data;
}

censtau::Options options_for(censtau_method method, censtau_se se) {
  censtau::Options options;
  options.method = method;
  options.se = se;
  return options;
}

censtau::Result estimate(const Subjects& subjects, const censtau::Options& options, bool clustered,
                         const censtau::Execution& execution) {
  return censtau::tau(to_data(subjects, clustered), 0, 1, options, execution).at(0);
}

bool warns(const censtau::Result& result, std::string_view code) {
  return std::any_of(result.warnings.begin(), result.warnings.end(),
                     [&](const censtau::Warning& warning) { return warning.code == code; });
}

double detail(const censtau::Result& result, const std::string& name) {
  return std::get<double>(result.details.at(name));
}

void expect_same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i]) && std::isnan(b[i])) continue;
    ASSERT_EQ(std::bit_cast<std::uint64_t>(a[i]), std::bit_cast<std::uint64_t>(b[i]))
        << "at " << i << ": " << a[i] << " and " << b[i];
  }
}

void expect_identical(const censtau::Result& a, const censtau::Result& b) {
  EXPECT_EQ(a.estimate, b.estimate);
  EXPECT_EQ(a.se, b.se);
  EXPECT_EQ(a.ci_low, b.ci_low);
  EXPECT_EQ(a.ci_high, b.ci_high);
  EXPECT_EQ(a.p_value, b.p_value);
  EXPECT_TRUE(a.details == b.details);
  EXPECT_TRUE(a.warnings == b.warnings);
  expect_same_bits(a.replicates, b.replicates);
}

std::string error_of(const std::function<void()>& call, censtau_status status) {
  try {
    call();
  } catch (const censtau::Error& error) {
    EXPECT_EQ(error.status(), status) << error.what();
    return error.what();
  }
  ADD_FAILURE() << "no error";
  return {};
}

}  // namespace testing_support
