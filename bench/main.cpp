// Benchmarks are named CASE/n:N/BACKEND/threads:T, where 0 threads is every core. With
// CENSTAU_BENCH_DATA set to a folder, each writes its columns there as raw doubles, for the peers.
#include <benchmark/benchmark.h>
#include <malloc.h>

#include <cstdlib>
#include <fstream>

#include "bench/cases.hpp"

namespace bench {
namespace {

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == field && status >> kibibytes) break;
  }
  return 1024 * kibibytes;
}

/// How far the call raises the process's resident memory.
double peak_bytes(const std::function<void()>& call) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
  const double before = status_bytes("VmRSS:");
  call();
  return status_bytes("VmHWM:") - before;
}

void save(const Columns& columns) {
  const char* folder = std::getenv("CENSTAU_BENCH_DATA");
  if (folder == nullptr) return;
  for (const auto& [name, values] : columns) {
    std::ofstream(std::string(folder) + "/" + name, std::ios::binary)
        .write(reinterpret_cast<const char*>(values.data()),
               static_cast<std::streamsize>(values.size() * sizeof(double)));
  }
}

void measure(benchmark::State& state, const Case& which, std::size_t n,
             const censtau::Execution& execution) {
  const Columns columns = which.make(n);
  save(columns);
  try {
    state.counters["peak_bytes"] =
        peak_bytes([&] { state.counters["answer"] = which.run(columns, execution); });
    for ([[maybe_unused]] const auto step : state) {
      benchmark::DoNotOptimize(which.run(columns, execution));
    }
  } catch (const censtau::Error& error) {
    state.SkipWithError(error.what());
  }
}

void register_case(const Case& which, censtau_backend backend) {
  for (const std::size_t n : which.sizes) {
    for (const int threads : {0, 1, 2}) {
      censtau::Execution execution;
      execution.backend = backend;
      execution.threads = threads;
      const std::string name = which.name + "/n:" + std::to_string(n) + "/" +
                               censtau_name(CENSTAU_ENUM_BACKEND, backend) +
                               "/threads:" + std::to_string(threads);
      benchmark::RegisterBenchmark(name.c_str(), measure, which, n, execution)
          ->UseRealTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const bench::Case& which : bench::cases()) {
    for (const censtau_device& device : censtau::devices()) {
      if (device.usable != 0 && device.index == 0) {
        bench::register_case(which, static_cast<censtau_backend>(device.backend));
      }
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
