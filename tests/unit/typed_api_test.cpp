#include <gtest/gtest.h>

#include <censtau/estimators.hpp>

namespace {

/// Three times of a simulated cohort, under names that are not in the order of their use.
censtau::Data cohort() {
  const auto rows = censtau::simulate({.n = 80, .tau = 0.5, .closing = 1.5, .effect = 0.3});
  censtau::Data data(rows.records.size());
  data.add_exact("score", std::vector(rows.numbers.at("score")));
  for (const std::string name : {"y", "x"}) {
    data.add_intervals(name, std::vector(rows.numbers.at(name + "_left")),
                       std::vector(rows.numbers.at(name + "_right")));
  }
  return data;
}

TEST(TypedApi, ChoosesTimesByNameAndGivesWhatTheStructsGive) {
  const censtau::Data data = cohort();
  censtau::Options options;
  options.method = CENSTAU_METHOD_OAKES;
  options.level = 0.9;
  const censtau::Result plain = censtau::tau(data, 2, 1, options).at(0);
  const auto typed =
      censtau::tau(data, {.x = "x", .y = "y", .method = censtau::Method::kOakes, .level = 0.9})
          .at(0);
  EXPECT_EQ(typed.x, "x");
  EXPECT_EQ(typed.estimate, plain.estimate);
  EXPECT_EQ(typed.ci_low, plain.ci_low);
  EXPECT_EQ(typed.named.bound_low, std::get<double>(plain.details.at("bound_low")));
  EXPECT_FALSE(typed.named.prior_share.has_value());
}

TEST(TypedApi, GivesACurvesRowsAsTheEstimatesWithinItsWindows) {
  const censtau::Data data = cohort();
  const auto curve = censtau::curve(data, {.x = "x", .y = "y", .ends = {0.5, 1}, .replicates = 50});
  const auto within =
      censtau::tau(data, {.x = "x", .y = "y", .within = {{.high = 1}}, .replicates = 50});
  ASSERT_EQ(curve.records.size(), 2U);
  EXPECT_EQ(curve.records[1].estimate, within.at(0).estimate);
  EXPECT_EQ(curve.records[1].window, within.at(0).named.window);
  EXPECT_EQ(curve.named.method, "ipcw");
}

TEST(TypedApi, ReachesModelsTrendsAndSquares) {
  const censtau::Data data = cohort();
  const auto model = censtau::copula(data, {.x = "x", .y = "y", .family = censtau::Family::kFrank});
  EXPECT_EQ(model.at(0).named.family, "frank");
  EXPECT_EQ(censtau::trend(data, {.x = "score", .y = "y"}).at(1).role, "main");
  const censtau::Square square =
      censtau::corr(data, {.times = {"x", "y"},
                           .against = {"score"},
                           .entries = {censtau::Entries::kPValue, censtau::Entries::kQValue},
                           .method = censtau::Method::kOakes});
  ASSERT_EQ(square.rows * square.columns, 2U);
  EXPECT_EQ(std::ranges::max(square.entries.at("q_value")),
            std::ranges::max(square.entries.at("p_value")));
}

TEST(TypedApi, NamesATimeThatTheDataLacks) {
  try {
    censtau::tau(cohort(), {.x = "scor", .y = "y"});
    FAIL();
  } catch (const censtau::Error& error) {
    EXPECT_STREQ(error.what(), "the data has no time 'scor' (did you mean 'score'?)");
  }
}

TEST(Presenter, ShowsTheTablesAndTheReportOfResultsThatAreHandedBack) {
  const censtau::Data data = cohort();
  censtau::Presenter presenter("tau", &data, {{"x", "x"}, {"y", "y"}, {"call", "a < b"}});
  presenter.add(censtau::tau(data, {.x = "x", .y = "y", .replicates = 50}).at(0));
  EXPECT_NE(presenter.text().find("percentiles of 50 bootstrap replicates"), std::string::npos);
  EXPECT_NE(presenter.text("report").find("<pre>a &#60; b</pre>"), std::string::npos);
  EXPECT_THROW(static_cast<void>(censtau::Presenter("tau", &data).text()), censtau::Error);
}

}  // namespace
