// Seeded test data, and the way from it into the library.
#pragma once

#include <censtau/censtau.hpp>

#include <limits>
#include <random>
#include <string_view>

#include "tests/reference/pairs.hpp"

namespace testing_support {

using reference::Subject;
using reference::Subjects;
using reference::Time;

inline constexpr double kInf = std::numeric_limits<double>::infinity();

/// The engine's output is standard; the distributions of <random> are not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }
  double normal();
  double exponential() { return -std::log(uniform()); }
  std::size_t below(std::size_t count) { return engine_() % count; }

  /// Unit-exponential times with the given Kendall's tau.
  std::pair<double, double> gaussian(double tau);
  std::pair<double, double> clayton(double tau);

  void shuffle(Subjects& subjects);

 private:
  std::mt19937_64 engine_;
};

enum class Censoring { kNone, kRight, kLeft, kInterval, kMixed };

struct Shape {
  std::size_t n = 40;
  Censoring x = Censoring::kMixed;
  Censoring y = Censoring::kMixed;
  double step = 0;  // Times are rounded to this, which makes ties.
  bool closed = false;
  bool weighted = false;
  std::size_t clusters = 0;
};

/// Every kind of censoring, ties, weights and clusters come up as the seed counts up.
Shape varied_shape(std::uint64_t seed);
Subjects random_subjects(const Shape& shape, std::uint64_t seed);

/// The interval between visits that holds the time. Visits are `every` apart on average, and stop
/// at `last`.
Time between_visits(double time, double every, double last, Random& random);

censtau::Data to_data(const Subjects& subjects, bool clustered = false);
censtau::Options options_for(censtau_method method, censtau_se se = CENSTAU_SE_AUTO);
censtau::Result estimate(const Subjects& subjects, const censtau::Options& options,
                         bool clustered = false, const censtau::Execution& execution = {});

bool warns(const censtau::Result& result, std::string_view code);
double detail(const censtau::Result& result, const std::string& name);

/// Expects every number to be the same, to the bit.
void expect_identical(const censtau::Result& a, const censtau::Result& b);
void expect_same_bits(const std::vector<double>& a, const std::vector<double>& b);

/// The message of the error that the call throws; a test failure if it throws none.
std::string error_of(const std::function<void()>& call, censtau_status status);

}  // namespace testing_support
