// What one core of this machine can do at best, for the floors under the library's hot paths.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <vector>

#include "core/data/vector_sort.hpp"
#include "core/support/simd.hpp"

namespace bench {
namespace {

void count(benchmark::State& state, std::size_t items) {
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(items));
}

using Four [[gnu::vector_size(32)]] = double;
using Eight [[gnu::vector_size(64)]] = double;
constexpr std::size_t kChains = 12;
constexpr std::size_t kSteps = 10'000;

template <class Lanes>
[[gnu::always_inline]] inline double chain_multiply_adds(double factor) {
  std::array<Lanes, kChains> sums{};
  for (std::size_t c = 0; c < kChains; ++c) sums[c] += static_cast<double>(c);
  for (std::size_t step = 0; step < kSteps; ++step) {
#pragma GCC unroll 12
    for (Lanes& sum : sums) sum = sum * factor + factor;
  }
  for (std::size_t c = 1; c < kChains; ++c) sums[0] += sums[c];
  return sums[0][0] + sums[0][sizeof(Lanes) / sizeof(double) - 1];
}

/// Vectors wider than the processor's own spill to memory, so both widths are timed.
#ifdef __x86_64__
[[gnu::target_clones("avx512f", "fma", "default")]]
#endif
double
chain_either(bool wide, double factor) {
  return wide ? chain_multiply_adds<Eight>(factor) : chain_multiply_adds<Four>(factor);
}

void multiply_adds(benchmark::State& state, bool wide) {
  double factor = 0.5;
  for ([[maybe_unused]] const auto step : state) {
    benchmark::DoNotOptimize(factor);
    benchmark::DoNotOptimize(chain_either(wide, factor));
  }
  count(state, kSteps * kChains * (wide ? 8 : 4));
}

void copied_bytes(benchmark::State& state) {
  const std::vector<char> from(std::size_t{1} << 27, 1);
  std::vector<char> to(from.size());
  for ([[maybe_unused]] const auto step : state) {
    std::copy(from.begin(), from.end(), to.begin());
    benchmark::ClobberMemory();
  }
  count(state, from.size());
}

/// Increments at random places in a table of so many 4-byte counts.
void scattered_counts(benchmark::State& state) {
  std::vector<std::uint32_t> places(state.range(0));
  std::iota(places.begin(), places.end(), 0);
  std::shuffle(places.begin(), places.end(), std::mt19937(1));
  std::vector<std::uint32_t> counts(places.size());
  for ([[maybe_unused]] const auto step : state) {
    for (const std::uint32_t place : places) ++counts[place];
    benchmark::DoNotOptimize(counts.data());
  }
  count(state, places.size());
}

void sorted_keys(benchmark::State& state) {
  std::vector<std::uint64_t> keys(state.range(0));
  const censtau_simd simd = censtau::core::resolve_simd(CENSTAU_SIMD_AUTO);
  std::iota(keys.begin(), keys.end(), 1);
  for ([[maybe_unused]] const auto step : state) {
    for (std::uint64_t& key : keys) key *= 0x9e3779b97f4a7c15;  // Shuffles them.
    if (!censtau::core::vector_sort(simd, keys)) std::ranges::sort(keys);
  }
  count(state, keys.size());
}

BENCHMARK_CAPTURE(multiply_adds, four, false)->Name("floor/multiply_adds");
BENCHMARK_CAPTURE(multiply_adds, eight, true)->Name("floor/multiply_adds");
BENCHMARK(copied_bytes)->Name("floor/copied_bytes");
BENCHMARK(scattered_counts)->Name("floor/scattered_counts")->Arg(4430)->Arg(1'000'000);
BENCHMARK(sorted_keys)->Name("floor/sorted_keys")->Arg(4000)->Arg(1'000'000);

}  // namespace
}  // namespace bench
