// Kendall's tau of a simulated cohort that is seen only at visits, through the C++ API.
#include <censtau/censtau.hpp>
#include <iostream>

int main() {
  censtau::Scenario scenario;
  scenario.subjects = 1000;
  scenario.visit_gap = 0.3;
  const censtau::Frame cohort = censtau::simulate(scenario);

  censtau::Data data(cohort.rows);
  data.add_intervals("x", cohort.numbers.at("x_left"), cohort.numbers.at("x_right"));
  data.add_intervals("y", cohort.numbers.at("y_left"), cohort.numbers.at("y_right"));
  const censtau::Result result = censtau::tau(data, 0, 1).front();
  std::cout.precision(1);
  std::cout << result.method << ": " << result.estimate.value() << '\n';
  for (const censtau::Warning& warning : result.warnings) std::cerr << warning.message << '\n';
}
