// Holds the table of headline jobs in docs/gpu.md to what the emulator counts.
#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <fstream>
#include <sstream>

#include "core/support/simd.hpp"
#include "tests/emulator/fixture.hpp"
#include "tests/emulator/host_arithmetic.hpp"
#include "tests/support/mixtures.hpp"
#include "tests/support/windows.hpp"

namespace testing_support {
namespace {

using censtau::Settings;

/// The numbers in the row that begins with the job's name.
std::vector<double> documented(const std::string& job) {
  std::ifstream page(SOURCE_FOLDER "/docs/gpu.md");
  std::vector<double> numbers;
  for (std::string line; std::getline(page, line);) {
    if (!line.starts_with("| " + job + " |")) continue;
    std::erase(line, ',');
    std::istringstream cells(line.substr(line.find('|', 1) + 1));
    for (std::string cell; std::getline(cells, cell, '|');)
      numbers.push_back(std::strtod(cell.c_str(), nullptr));
  }
  return numbers;
}

/// The boys of Signal-Tandmobiel; nothing if the file is not there.
std::optional<censtau::Data> boys_teeth(const std::vector<std::string>& teeth) {
  std::ifstream file(SOURCE_FOLDER "/../shared/data/tandmobiel_emergence.csv");
  std::string header;
  if (!std::getline(file, header)) return std::nullopt;
  const auto names = censtau::words::split(header, ',');
  std::map<std::string_view, std::vector<double>> columns;
  for (std::string line; std::getline(file, line);) {
    const auto cells = censtau::words::split(line, ',');
    for (std::size_t c = 0; c < cells.size() && cells[1] == "boy"; ++c)
      columns[names[c]].push_back(censtau::words::parse_number(cells[c]).value_or(std::nan("")));
  }
  censtau::Data data(columns["sex"].size());
  for (const std::string& tooth : teeth)
    data.add_intervals(tooth, std::move(columns[tooth + "_left"]),
                       std::move(columns[tooth + "_right"]));
  return data;
}

class Headline : public OnDevice {
 protected:
  using Job = std::function<void(const censtau::Execution&)>;

  static Job call(const char* estimator, const censtau::Data& data, const Settings& settings) {
    return [=, &data](const censtau::Execution& execution) {
      censtau::estimate(estimator, data, settings, execution);
    };
  }

  /// For a job whose path does not depend on what the kernels give.
  void count(const std::string& name, const Job& job) {
    count_on_a_t4();
    job(execution_);
    expect_row(name, {});
  }

  /// Returns the percentage of the CPU backend's multiply-adds that leave the host.
  double follow(const std::string& name, const Job& job) {
    const auto on_host = [&](censtau_backend backend) {
      count_on_a_t4();
      emulator::settings().runs_kernels = true;
      execution_.backend = backend;
      if (censtau::core::simd_supported(CENSTAU_SIMD_AVX2)) execution_.simd = CENSTAU_SIMD_AVX2;
      const auto before = emulator::host_multiply_adds();
      job(execution_);
      return static_cast<double>(emulator::host_multiply_adds() - before);
    };
    const double all = on_host(CENSTAU_BACKEND_CPU);
    const double share = 100 * (1 - on_host(CENSTAU_BACKEND_CUDA) / all);
    expect_row(name, share);
    return share;
  }

  /// A fit's path can differ a little between machines.
  static void expect_row(const std::string& name, std::optional<double> share) {
    const emulator::Tally tally = emulator::tally();
    const std::vector counted{static_cast<double>(tally.launches), static_cast<double>(tally.waits),
                              static_cast<double>(tally.bytes_uploaded) / 1e6,
                              static_cast<double>(tally.bytes_downloaded) / 1e6};
    SCOPED_TRACE(fmt::format("| {} | {} | {} | {:.3g} | {:.3g} | {:.1f}% |", name, counted[0],
                             counted[1], counted[2], counted[3], share.value_or(100)));
    const std::vector<double> row = documented(name);
    ASSERT_GT(row.size(), counted.size());
    for (std::size_t c = 0; c < counted.size(); ++c)
      EXPECT_NEAR(row[c], counted[c], 0.05 * counted[c]);
    if (share) {
      EXPECT_NEAR(row[counted.size()], *share, 1);
    }
  }
};

TEST_F(Headline, SmoothMatrix) {
  const auto teeth = boys_teeth({"t11", "t12", "t13", "t14", "t15", "t16", "t17"});
  if (!teeth) GTEST_SKIP() << "../shared/data lacks Signal-Tandmobiel";
  EXPECT_GE(follow("`matrix` by `smooth`, the boys' teeth 11 to 17", call("matrix", *teeth, {})),
            90);
}

TEST_F(Headline, SmoothBootstrap) {
  const auto teeth = boys_teeth({"t12", "t14"});
  if (!teeth) GTEST_SKIP() << "../shared/data lacks Signal-Tandmobiel";
  EXPECT_GE(follow("64 smooth replicates, the boys' teeth 12 x 14",
                   call("tau", *teeth, {{"se", "bootstrap"}, {"replicates", "64"}})),
            90);
}

TEST_F(Headline, Bootstraps) {
  const auto replicates = [](const Settings& scenario, const Settings& settings) {
    return [=](const censtau::Execution& execution) {
      censtau::estimate("replicates", simulated(scenario), settings, execution);
    };
  };
  count("10,000 replicates of tau-b, n = 4,430", replicates({{"n", "4430"}}, {{"count", "10000"}}));
  count("2,000 replicates of `ipcw`, n = 4,430",
        replicates({{"n", "4430"}, {"censored", "0.3"}}, {{"count", "2000"}}));
  count("2,000 replicates of serial `ipcw`, n = 20,000",
        replicates({{"n", "20000"}, {"censored", "0.3"}, {"design", "serial"}},
                   {{"count", "2000"}, {"design", "serial"}}));
}

TEST_F(Headline, Pairs) {
  count("`matrix` by `conditional`, 28 times of 20,000",
        call("matrix", visited_times(20'000, 28), {{"method", "conditional"}}));
  count("`corr`, 2,000 columns of 100", [](const censtau::Execution& execution) {
    censtau::corr(visited_times(100, 2000), {{"method", "conditional"}}, 0, execution);
  });
}

TEST_F(Headline, Imputation) {
  emulator::settings().multiprocessors = 40;
  call("tau", simulated({{"n", "500"}, {"visit_gap", "0.3"}}), {{"method", "imputed"}})(execution_);
  expect_row("100 imputations x 200 replicates, n = 500", {});
  EXPECT_LE(emulator::tally().launches, 141U);
}

}  // namespace
}  // namespace testing_support
