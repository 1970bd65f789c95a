#include <gtest/gtest.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <cmath>
#include <cstddef>
#include <thread>

#include "tests/support/cohorts.hpp"

namespace testing_support {
namespace {

const double kNan = std::nan("");

censtau::Options long_bootstrap() {
  censtau::Options options = options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP);
  options.replicates = 3'000'000;
  return options;
}

TEST(Api, BadValuesAreNamedByRowAndColumn) {
  censtau::Data data(2);
  const auto message = [](const auto& call) { return error_of(call, CENSTAU_INVALID_DATA); };
  EXPECT_EQ(message([&] {
              data.add_intervals("t", {1, 5}, {2, 4});
            }),
            "row 2, column 't': the left end 5 is above the right end 4");
  EXPECT_EQ(censtau_error_row(), 1);
  EXPECT_TRUE(message([&] { data.add_exact("t", {kInf, 1}); }).starts_with("row 1, column 't'"));
  EXPECT_TRUE(message([&] { data.add_events("t", {1, 2}, {1, 2}); }).starts_with("row 2"));
  EXPECT_TRUE(message([&] { data.set_weights({1, -1}); }).starts_with("row 2"));
  EXPECT_TRUE(message([&] { data.set_groups(std::vector{0, 1}, {"a"}); }).starts_with("row 2"));
}

TEST(Api, ARowWithoutItsStatusIsLeftOut) {
  censtau::Data data(3);
  data.add_events("t", {1, 2, 3}, {kNan, 1, 1});
  data.add_exact("u", {1, 2, 3});
  const censtau::Result result = censtau::tau(data, 0, 1).front();
  EXPECT_EQ(result.n_omitted, 1U);
  EXPECT_EQ(result.warnings.front().code, "subjects_omitted");
}

TEST(Api, BadArgumentsAreRefused) {
  const censtau::Data data = to_data(random_subjects({}, 1));
  censtau_results* results = nullptr;
  EXPECT_EQ(censtau_tau(nullptr, 0, 1, nullptr, nullptr, &results), CENSTAU_INVALID_ARGUMENT);
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, nullptr, nullptr, nullptr), CENSTAU_INVALID_ARGUMENT);
  EXPECT_EQ(censtau_tau(data.get(), 0, 2, nullptr, nullptr, &results), CENSTAU_INVALID_ARGUMENT);
  censtau_options options{};
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &options, nullptr, &results), CENSTAU_INVALID_ARGUMENT);
  censtau_options_init(&options, sizeof options);
  options.method = 99;
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &options, nullptr, &results), CENSTAU_INVALID_ARGUMENT);
  options.method = CENSTAU_METHOD_KENDALL;
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &options, nullptr, &results), CENSTAU_INVALID_DATA);
  options.method = CENSTAU_METHOD_KM;
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &options, nullptr, &results), CENSTAU_UNSUPPORTED);
  EXPECT_EQ(results, nullptr);
  error_of(
      [&] {
        censtau::concordance(data, 0, 1, censtau::Tile{39, 2, 0, 1});
      },
      CENSTAU_INVALID_ARGUMENT);
}

TEST(Api, StructsFromAnOlderHeaderAreNeitherReadNorWrittenPastTheirEnd) {
  const censtau::Data data = to_data(random_subjects({}, 1));
  censtau_options options{};
  options.level = -7;
  censtau_options_init(&options, offsetof(censtau_options, level));
  EXPECT_EQ(options.level, -7);
  options.method = CENSTAU_METHOD_OAKES;
  censtau_results* results = nullptr;
  ASSERT_EQ(censtau_tau(data.get(), 0, 1, &options, nullptr, &results), CENSTAU_OK);
  censtau_result result{};
  result.size = offsetof(censtau_result, ci_low);
  result.ci_low = -7;
  EXPECT_EQ(censtau_results_get(results, 0, &result), CENSTAU_OK);
  EXPECT_EQ(result.level, 0.95);
  EXPECT_EQ(result.ci_low, -7);
  censtau_results_free(results);
}

TEST(Api, AFieldFromANewerHeaderIsRefusedOnlyIfItIsSet) {
  struct {
    censtau_options known;
    std::int64_t added;
  } newer{};
  censtau_options_init(&newer.known, sizeof newer);
  const censtau::Data data = to_data(random_subjects({}, 1));
  censtau_results* results = nullptr;
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &newer.known, nullptr, &results), CENSTAU_OK);
  censtau_results_free(results);
  newer.added = 1;
  EXPECT_EQ(censtau_tau(data.get(), 0, 1, &newer.known, nullptr, &results), CENSTAU_UNSUPPORTED);
}

TEST(Api, AMissingTimeLeavesASubjectOutOfItsPairsOnly) {
  censtau::Data data(5);
  data.add_exact("a", {1, 2, 3, 4, 5});
  data.add_exact("b", {2, 1, 4, 3, 5});
  data.add_exact("c", {kNan, 3, 2, 1, kNan});
  const auto results = censtau::matrix(data);
  ASSERT_EQ(results.size(), 3U);
  EXPECT_EQ(results[0].n, 5U);
  EXPECT_EQ(results[0].estimate, 0.6);
  EXPECT_EQ(results[1].n_omitted, 2U);
  EXPECT_EQ(results[1].estimate, -1);
  EXPECT_TRUE(warns(results[1], "subjects_omitted") && warns(results[1], "interval_undefined"));
}

TEST(Api, AGroupGivesWhatItWouldAlone) {
  const Subjects subjects = random_subjects({.n = 150, .weighted = true}, 2);
  std::vector<std::int32_t> group(subjects.size(), 1);
  std::fill_n(group.begin(), 60, 0);
  censtau::Data data = to_data(subjects);
  data.set_groups(group, {"first", "second", "empty"});
  for (const auto& options : {options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP),
                              options_for(CENSTAU_METHOD_SMOOTH)}) {
    const auto results = censtau::tau(data, 0, 1, options);
    EXPECT_EQ(results.at(1).group, "second");
    expect_identical(results.at(1), estimate({subjects.begin() + 60, subjects.end()}, options));
    EXPECT_TRUE(!results.at(2).estimate && warns(results.at(2), "too_few_subjects"));
  }
}

TEST(Api, RangesOfReplicatesJoinUp) {
  const censtau::Data data = to_data(random_subjects({.n = 300}, 4));
  for (const censtau_method method : {CENSTAU_METHOD_CONDITIONAL, CENSTAU_METHOD_SMOOTH}) {
    censtau::Options options = options_for(method, CENSTAU_SE_BOOTSTRAP);
    options.replicates = 40;
    std::vector<double> joined;
    for (const std::size_t count : {1, 22, 0, 17}) {
      const auto part = censtau::replicates(data, 0, 1, joined.size(), count, options);
      joined.insert(joined.end(), part.begin(), part.end());
    }
    expect_same_bits(joined, censtau::tau(data, 0, 1, options).at(0).replicates);
  }
}

TEST(Api, IntervalsAtAnotherLevelAreThoseOfARerun) {
  const Subjects subjects = random_subjects({.n = 80}, 5);
  for (censtau::Options options :
       {options_for(CENSTAU_METHOD_OAKES), options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP),
        options_for(CENSTAU_METHOD_SMOOTH), options_for(CENSTAU_METHOD_IMPUTED)}) {
    options.imputations = 5;
    options.smooth_basis = 6;
    const censtau::Result first = estimate(subjects, options);
    options.level = 0.8;
    const censtau::Result again = estimate(subjects, options);
    EXPECT_EQ(censtau::interval(first, 0.8),
              std::pair(again.ci_low.value(), again.ci_high.value()));
  }
  EXPECT_FALSE(censtau::interval(
      estimate(subjects, options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_NONE)), 0.8));
}

TEST(Api, PiecesOfAMatrixOrABootstrapGiveTheWhole) {
  const Subjects subjects = random_subjects({.n = 120}, 7);
  censtau::Data data = to_data(subjects);
  std::vector<double> third;
  std::vector<std::int32_t> group;
  for (const Subject& subject : subjects) {
    third.push_back(third.size() == 3 ? kNan
                                      : std::atan(subject.x.right) + std::atan(subject.y.left));
    group.push_back(group.size() % 3 == 0 ? 0 : 2);
  }
  data.add_exact("z", third);
  data.set_groups(group, {"a", "empty", "b"});
  for (const censtau_method method : {CENSTAU_METHOD_OAKES, CENSTAU_METHOD_SMOOTH}) {
    censtau::Options options = options_for(method, CENSTAU_SE_BOOTSTRAP);
    options.replicates = 6;
    options.smooth_x.grid_size = options.smooth_y.grid_size = 8;
    const auto whole = censtau::matrix(data, options);
    ASSERT_EQ(censtau::matrix_plan(data, options).cells, whole.size());
    for (const std::size_t first : {0, 2, 7}) {
      const auto cells = censtau::matrix_cells(data, first, 2, options);
      for (std::size_t c = 0; c < 2; ++c) expect_identical(cells.at(c), whole[first + c]);
    }
    std::vector<double> replicates = censtau::replicates(data, 0, 1, 0, 6, options);
    expect_identical(censtau::tau_from_replicates(data, 0, 1, replicates, options).at(2), whole[6]);
    replicates.back() = 1;
    EXPECT_NE(censtau::tau_from_replicates(data, 0, 1, replicates, options).at(2).se, whole[6].se);
    replicates.pop_back();
    error_of([&] { censtau::tau_from_replicates(data, 0, 1, replicates, options); },
             CENSTAU_INVALID_ARGUMENT);
    error_of([&] { censtau::matrix_cells(data, 8, 2, options); }, CENSTAU_INVALID_ARGUMENT);
  }
}

TEST(Api, AMatrixLargerThanMemoryIsRefusedWithItsSize) {
  const std::vector<double> times(4'000'000, 1.0);
  censtau::Data data(times.size());
  data.add_exact("x", times);
  EXPECT_TRUE(error_of([&] { censtau::concordance(data, 0, 0); }, CENSTAU_OUT_OF_MEMORY)
                  .starts_with("a 4000000 x 4000000 matrix would need 16 TB of memory"));
}

TEST(Api, ProgressComesOnTheCallingThreadAndCanCancel) {
  const censtau::Data data = to_data(random_subjects({.n = 2000}, 4));
  censtau::Execution execution;
  execution.threads = 4;
  double last = 0;
  execution.on_progress = [&, caller = std::this_thread::get_id()](double fraction) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_GE(fraction, last);
    last = fraction;
    return fraction == 0;
  };
  error_of([&] { censtau::tau(data, 0, 1, long_bootstrap(), execution); }, CENSTAU_CANCELLED);
  EXPECT_GT(last, 0);
  execution.on_progress = [](double) -> bool { throw std::range_error("mine"); };
  EXPECT_THROW(censtau::tau(data, 0, 1, long_bootstrap(), execution), std::range_error);
}

#ifndef _WIN32
TEST(Api, WorksInAForkedChild) {
  const Subjects subjects = random_subjects({.n = 500}, 6);
  const censtau::Options options = options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP);
  const auto parents = estimate(subjects, options).se;
  const pid_t child = fork();
  if (child == 0) _exit(estimate(subjects, options).se == parents ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}
#endif

}  // namespace
}  // namespace testing_support
