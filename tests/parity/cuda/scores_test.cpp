#include <censtau/estimators.hpp>

#include "tests/parity/cuda/fixture.hpp"

namespace testing_support {
namespace {

using censtau::core::ComparablePairs;

/// Any slots and ranges, with masses up to the given size.
ComparablePairs random_pairs(std::size_t n, std::uint32_t slots, int mass_bits, Random& random) {
  ComparablePairs pairs{{}, slots};
  const auto mass = [&] {
    return random.below(3) == 0
               ? 0
               : static_cast<std::uint64_t>(std::ldexp(random.uniform(), mass_bits));
  };
  for (std::size_t i = 0; i < n; ++i) {
    const auto slot = static_cast<std::uint32_t>(random.below(slots));
    const auto end = static_cast<std::uint32_t>(random.below(slot + 1));
    const auto first = static_cast<std::uint32_t>(random.below(end + 1));
    pairs.subjects.push_back({mass(), mass(), slot, first, end});
    pairs.case_total += pairs.subjects.back().case_mass;
    pairs.control_total += pairs.subjects.back().control_mass;
  }
  return pairs;
}

TEST_F(CudaParity, ScoreSums) {
  for (const std::size_t n : {1, 2, 255, 256, 257, 700}) {
    SCOPED_TRACE(n);
    Random random(n);
    const std::vector pairs{random_pairs(n, 300, 2, random), random_pairs(n, 5, 40, random)};
    // Runs of equal scores are shorter than a tile, longer than one, and the whole.
    std::vector<std::vector<double>> values;
    std::vector<const double*> scores;
    for (const std::size_t distinct : {1 << 30, 40, 2, 1}) {
      std::vector<double>& score = values.emplace_back(n + 1);
      for (double& value : score) value = static_cast<double>(random.below(distinct)) - 1;
      scores.push_back(score.data());
    }
    std::vector<std::uint32_t> rows(n % 2 == 0 ? 0 : n);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = static_cast<std::uint32_t>(n - i);
    const auto all_sums = [&](censtau::core::Backend& backend) {
      std::vector<double> flat(scores.size() * 2 * n * 3);
      backend.score_sums({pairs, scores, rows}, [&](std::size_t score, auto sums) {
        double* next = &flat[score * 2 * n * 3];
        for (const censtau::shared::ScoreSums& sum : sums) {
          for (const auto part :
               {sum.controls_below, sum.controls_not_above, sum.cases_below_twice})
            *next++ = static_cast<double>(part);
        }
      });
      return flat;
    };
    compare(all_sums, {.replicates = 3});
    if (n == 700) compare(all_sums, {.longest_launch = 4e-5});
  }
}

TEST_F(CudaParity, ConcordanceIndicesAndTheirReplicates) {
  constexpr std::size_t kSubjects = 90;
  Random random(4);
  const auto column = [&](std::size_t values, double from) {
    std::vector<double> drawn(kSubjects);
    for (double& value : drawn) value = from + static_cast<double>(random.below(values));
    return drawn;
  };
  censtau::Data data(kSubjects);
  data.add_events("y", column(30, 5), column(2, 0));
  data.add_column("entry", "entry", column(5, 0));
  data.add_column("scores", "a", column(4, 0));
  data.add_column("scores", "b", column(1000, 0));
  for (const auto weighting : {censtau::Weighting::kHarrell, censtau::Weighting::kUno}) {
    const censtau::CindexRequest request{
        .weighting = weighting, .se = censtau::Se::kBootstrap, .replicates = 33};
    const auto on_cpu = censtau::cindex(data, request, on(CENSTAU_BACKEND_CPU));
    const auto on_device = censtau::cindex(data, request, on(CENSTAU_BACKEND_CUDA));
    for (std::size_t s = 0; s < 2; ++s) expect_identical(on_cpu.at(s), on_device.at(s));
  }
}

}  // namespace
}  // namespace testing_support
