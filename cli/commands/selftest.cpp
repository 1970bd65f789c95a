#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <chrono>

#include "cli/commands/commands.hpp"
#include "cli/commands/selftest_cases.hpp"
#include "cli/input/text.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

struct Outcome {
  std::vector<double> numbers;
  double seconds;
};

Outcome run_case(const SelftestCase& test_case, std::size_t n, const Execution& execution) {
  const auto start = std::chrono::steady_clock::now();
  std::vector<double> numbers = test_case.run(n, execution);
  return {std::move(numbers),
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
}

bool agree(const Outcome& expected, const Outcome& got, double tolerance) {
  return std::ranges::equal(expected.numbers, got.numbers, [tolerance](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
           (std::isnan(a) && std::isnan(b)) || std::abs(a - b) < tolerance;
  });
}

/// A line of the report: the case, how it went, and if it was timed, the two times and their ratio.
TextRow check_case(const SelftestCase& test_case, const Execution& reference,
                   const Execution& tested, bool timed) {
  // The sizes lie on both sides of 32, and just past larger powers of two.
  std::vector<std::size_t> sizes{2, 31, 32, 33, 257, 1025};
  if (timed) sizes.push_back(test_case.timed_size);
  TextRow row;
  for (const std::size_t n : sizes) {
    try {
      const Outcome expected = run_case(test_case, n, reference);
      const Outcome got = run_case(test_case, n, tested);
      if (!agree(expected, got, test_case.tolerance))
        return {test_case.name, fmt::format("DIFFERS at n = {}", n)};
      row = {
          test_case.name,
          test_case.tolerance > 0 ? fmt::format("within {:g}", test_case.tolerance) : "identical",
          with_commas(n),
          fmt::format("{:.3f}", expected.seconds),
          fmt::format("{:.3f}", got.seconds),
          fmt::format("{:.1f}", expected.seconds / got.seconds)};
    } catch (const Error& error) {
      return {test_case.name, fmt::format("FAILS at n = {}: {}", n, error.what())};
    }
  }
  if (!timed) row.resize(2);
  return row;
}

}  // namespace

int run_selftest(const Arguments& arguments) {
  std::string report = fmt::format("censtau {} selftest\n", censtau_version());
  bool gpu = false;
  for (const censtau_device& device : devices()) {
    report += fmt::format("{} {}: {}\n", censtau_name(CENSTAU_ENUM_BACKEND, device.backend),
                          device.index, printable(device.description));
    gpu = gpu || (device.backend == CENSTAU_BACKEND_CUDA && device.usable != 0);
  }
  write_output(report);

  Execution tested = arguments.execution;
  if (tested.backend == CENSTAU_BACKEND_AUTO) {
    tested.backend = gpu ? CENSTAU_BACKEND_CUDA : CENSTAU_BACKEND_CPU;
  }
  gpu = tested.backend == CENSTAU_BACKEND_CUDA;
  Execution reference = arguments.execution;
  reference.backend = CENSTAU_BACKEND_CPU;
  if (!gpu) reference.simd = CENSTAU_SIMD_PORTABLE;

  const bool timed = !arguments.quick;
  std::vector<TextRow> rows{{"case", "result", "n", gpu ? "cpu, s" : "portable, s",
                             gpu ? "cuda, s" : "SIMD, s", "ratio"}};
  if (!timed) rows[0].resize(2);
  bool passed = true;
  for (const SelftestCase& test_case : selftest_cases()) {
    rows.push_back(check_case(test_case, reference, tested, timed));
    passed = passed && (rows.back()[1] == "identical" || rows.back()[1].starts_with("within"));
  }
  const char* verdict = !passed ? "FAIL. Please report this output"
                        : gpu   ? "PASS. The GPU gives the CPU's results"
                                : "NO GPU TESTED. The CPU's SIMD and portable code agree";
  write_output(fmt::format("\n{}\nVerdict: {}.\n", align(rows, "llr"), verdict));
  return passed ? 0 : 1;
}

}  // namespace censtau::cli
