#include "core/data/ranks.hpp"
#include "core/estimators/pairs/count_program.hpp"
#include "tests/parity/cuda/fixture.hpp"
#include "tests/support/planes.hpp"
#include "tests/support/programs.hpp"

namespace testing_support {
namespace {

using namespace censtau::core;

std::vector<double> flat_pair_sums(Backend& backend, const Sample& sample) {
  const std::vector<TimePair> pairs{{0, 1}, {1, 0}, {0, 0}};
  std::vector<std::vector<double>> by_pair(pairs.size());
  backend.pair_sums(
      {sample.times, pairs, sample.weights}, [&](std::size_t p, const PairSums& sums) {
        by_pair[p] = {static_cast<double>(sums.concordant), static_cast<double>(sums.discordant)};
        for (Buffer<double> with : {sums.concordant_with, sums.discordant_with, sums.tied_x_with,
                                    sums.tied_y_with, sums.tied_both_with}) {
          with.resize(sample.size, 0.0);
          by_pair[p].insert(by_pair[p].end(), with.begin(), with.end());
        }
      });
  std::vector<double> flat;
  for (const auto& values : by_pair) flat.insert(flat.end(), values.begin(), values.end());
  return flat;
}

/// Every censoring with heavy ties; exact and distinct; and weighted and closed.
std::vector<Shape> shapes(std::size_t n) {
  return {{.n = n, .step = 0.5},
          {n, Censoring::kNone, Censoring::kNone},
          {.n = n, .step = 0.01, .closed = true, .weighted = true}};
}

TEST_F(CudaParity, TiledPairSums) {
  for (const std::size_t n : {0, 1, 2, 31, 32, 33, 255, 256, 257, 1023, 1024, 1025}) {
    for (const Shape& shape : shapes(n)) {
      SCOPED_TRACE(n);
      const Sample sample = sample_of(random_subjects(shape, n));
      compare([&](Backend& backend) { return flat_pair_sums(backend, sample); });
    }
  }
}

TEST_F(CudaParity, SortedPairSums) {
  for (const std::size_t n : {1, 2, 31, 32, 33, 255, 256, 257}) {
    for (const Shape& shape : shapes(n)) {
      SCOPED_TRACE(n);
      const Sample sample = sample_of(random_subjects(shape, n));
      compare([&](Backend& backend) { return flat_pair_sums(backend, sample); },
              {.replicates = 2, .tiled_subjects = 0, .subjects_ranked_on_host = n % 2 * n});
    }
  }
}

TEST_F(CudaParity, BitPlanes) {
  struct Size {
    std::size_t n, rows, columns;
  };
  for (const auto [n, rows, columns] : {Size{2, 1, 1},
                                        {3, 33, 33},
                                        {32, 2, 65},
                                        {33, 17, 17},
                                        {66, 3, 2},
                                        {300, 2, 2},
                                        {1100, 1, 2}}) {
    for (unsigned kind = 0; kind < 4; ++kind) {
      SCOPED_TRACE(testing::Message() << n << " subjects, kind " << kind);
      const bool distinct = kind % 2 == 1;
      if (kind >= 2 && distinct && n > 100) continue;
      const RankColumns down(n, rows, distinct, n);
      const RankColumns across(n, columns, distinct, n + 1);
      const PlaneTile tile{
          n,        down.view(), (rows == columns ? down : across).view(), rows == columns,
          distinct, kind >= 2};
      // The small limit cuts the subjects into several launches.
      compare([&](Backend& backend) { return plane_counts(backend, tile); },
              {.score_bytes = std::size_t{1} << (distinct ? 28 : 12)});
    }
  }
}

TEST_F(CudaParity, Scores) {
  const Sample sample = sample_of(random_subjects({.n = 300, .step = 0.25}, 1));
  for (const std::size_t rows : {0, 1, 31, 32, 33, 63, 64, 65, 290}) {
    for (const std::size_t columns : {0, 1, 33, 255, 256, 257}) {
      compare(
          [&](Backend& backend) {
            std::vector<std::int8_t> scores(rows * columns);
            backend.pair_scores(sample.times[0], sample.times[1], {7, rows, 3, columns}, scores);
            return std::vector<double>(scores.begin(), scores.end());
          },
          {.score_bytes = 100 * 256});
    }
  }
}

TEST_F(CudaParity, Multiplicities) {
  for (const auto scheme :
       {Replicates::kObserved, Replicates::kLeaveOneOut, Replicates::kBootstrap}) {
    for (const std::size_t units : {0, 1, 31, 32, 33, 127, 128, 129, 1000}) {
      const std::uint64_t first = scheme == Replicates::kBootstrap ? (1ULL << 32) - 9 : 2;
      // The smaller tally holds one replicate of 128 units, and none of more.
      for (const std::size_t tally : {128, 48 << 10}) {
        compare(
            [&](Backend& backend) {
              std::vector<std::uint32_t> counts(33 * units);
              backend.draw(units, {scheme, 0x9E3779B97F4A7C15, first, 33}, counts);
              return std::vector<double>(counts.begin(), counts.end());
            },
            {.replicates = 32, .shared_tally = tally});
      }
    }
  }
}

TEST_F(CudaParity, ProgramsAcrossBatchesAndPieces) {
  const std::vector<std::pair<std::size_t, std::size_t>> sizes{
      {1, 2},   {2, 1},    {31, 31},  {32, 32}, {33, 33}, {100, 0},
      {99, 63}, {100, 64}, {101, 65}, {255, 5}, {256, 1}, {257, 130}};
  for (const auto& size : sizes) {
    for (const Shape& shape : shapes(size.first)) {
      SCOPED_TRACE(size.first);
      const Sample sample = sample_of(random_subjects(shape, size.first));
      const Rows rows(sample, rank_times(sample.times[0]), rank_times(sample.times[1]));
      for (const std::size_t shortest_piece : {1, 40, 1000}) {
        // Said to have large clusters, it takes 32-bit counts and not 16-bit ones.
        Program program(rows.unit_count, shortest_piece == 40 ? 32'768 : 1);
        RowProgram on_rows(program, rows);
        const CountOutputs counts(on_rows, shape.x == Censoring::kNone);
        compare(
            [&](Backend& backend) {
              std::vector<double> outputs(size.second * program.outputs());
              backend.run(program, {Replicates::kBootstrap, 5, 11, size.second}, outputs,
                          [](std::size_t) {});
              return outputs;
            },
            {.replicates = 64, .shortest_piece = shortest_piece, .shared_tally = 100});
      }
    }
  }
}

TEST_F(CudaParity, SectionsSideBySide) {
  const Program program = varied_program(70, 7);
  // These leave room for four sections at once, and for all.
  for (const std::size_t most : {33, 1000}) {
    compare([&](Backend& backend) { return bootstrap_outputs(backend, program, 33); },
            {.replicates = most});
  }
}

TEST_F(CudaParity, LaunchesCutShortAndChainsLeftToTheHost) {
  const Sample sample = sample_of(random_subjects({.n = 90, .step = 0.1, .weighted = true}, 1));
  const Rows rows(sample, rank_times(sample.times[0]), rank_times(sample.times[1]));
  Program counts(rows.unit_count, 1);
  RowProgram on_rows(counts, rows);
  const CountOutputs outputs(on_rows, false);
  const Program curves = varied_program(300, 2);
  for (const double seconds : {1e-9, 1e-5}) {
    for (const Program* program : {&std::as_const(counts), &curves}) {
      compare([&](Backend& backend) { return bootstrap_outputs(backend, *program, 40); },
              {.longest_launch = seconds});
    }
    compare([&](Backend& backend) { return flat_pair_sums(backend, sample); },
            {.longest_launch = seconds});
  }
}

TEST_F(CudaParity, WholeEstimates) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape = varied_shape(seed);
    censtau::Options options =
        options_for(seed % 3 == 0 ? CENSTAU_METHOD_MIDPOINT : CENSTAU_METHOD_CONDITIONAL,
                    seed % 2 == 0 ? CENSTAU_SE_BOOTSTRAP : CENSTAU_SE_JACKKNIFE);
    options.replicates = 40;
    compare_results(random_subjects(shape, seed), options, shape.clusters > 0);
  }
}

}  // namespace
}  // namespace testing_support
