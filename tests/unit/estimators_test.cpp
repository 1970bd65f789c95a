#include <gtest/gtest.h>
#include <censtau/censtau.hpp>

namespace censtau {
namespace {

Data simulated_pair() {
  Frame cohort = std::get<Frame>(estimate("simulate", {{"n", 80}, {"censored", "0.3"}}));
  Data data(cohort.rows);
  for (const std::string time : {"x", "y"})
    data.add_intervals(time, std::move(cohort.numbers.at(time + "_left")),
                       std::move(cohort.numbers.at(time + "_right")));
  return data;
}

std::string refusal_of(const std::string& estimator, const Settings& settings) {
  try {
    estimate(estimator, simulated_pair(), settings);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(GeneralCall, SaysThatItAdjustsAndLetsTheCallerChoose) {
  Data data = simulated_pair();
  std::vector<double> age(data.subjects());
  for (std::size_t i = 0; i < age.size(); ++i) age[i] = static_cast<double>(i % 7);
  data.add_covariate("age", std::move(age));
  const auto estimate_with = [&](const Settings& settings) {
    return std::get<std::vector<Result>>(estimate("tau", data, settings)).front();
  };
  const Result plain = tau(data, 0, 1).front();
  EXPECT_NE(estimate_with({}).estimate, plain.estimate);
  EXPECT_NE(estimate_with({}).estimand.find("given age"), std::string::npos);
  EXPECT_EQ(estimate_with({{"adjust", "none"}}).estimate, plain.estimate);

  EXPECT_TRUE(std::get<std::string>(corr(data).details.at("estimand")).ends_with("given age"));
  const Square unadjusted = corr(data, {{"adjust", "none"}});
  EXPECT_EQ(std::get<std::string>(unadjusted.details.at("estimand")).find("age"),
            std::string::npos);
  EXPECT_EQ(unadjusted.entries.at("estimate")[1], plain.estimate);
}

TEST(GeneralCall, GivesWhatTheStructsGive) {
  const Data data = simulated_pair();
  Options options;
  options.seed = UINT64_MAX - 1;
  options.replicates = 50;
  options.censoring = CENSTAU_CENSORING_GENERAL;
  const Answer answer =
      estimate("tau", data,
               {{"seed", "18446744073709551614"}, {"--replicates", 50}, {"censoring", "general"}});
  const Result& result = std::get<std::vector<Result>>(answer).at(0);
  EXPECT_EQ(result.replicates.size(), 50);
  EXPECT_EQ(result.replicates, tau(data, 0, 1, options).front().replicates);
  EXPECT_EQ(
      std::get<Frame>(estimate("local", data, {{"at-x", "0.5:1:2"}, {"at_y", {1}}, {"at", {2, 3}}}))
          .numbers.at("density"),
      local(data, 0, 1, std::vector{0.5, 1.0, 2.0}, std::vector{1.0, 1.0, 3.0})
          .numbers.at("density"));
}

TEST(GeneralCall, SaysWhatIsWrong) {
  EXPECT_EQ(refusal_of("tua", {}), "there is no estimator 'tua' (did you mean 'tau'?)");
  EXPECT_EQ(refusal_of("tau", {{"levle", 0.9}}),
            "tau has no option 'levle' (did you mean 'level'?)");
  EXPECT_EQ(refusal_of("tau", {{"imputations", 1}}), "imputations must be from 2 to 100000, not 1");
  EXPECT_EQ(refusal_of("tau", {{"seed", 1}, {"seed", 2}}), "seed is given twice");
  EXPECT_EQ(refusal_of("tau", {{"seed", -1}}), "seed takes a whole number from 0 up, not '-1'");
  EXPECT_EQ(refusal_of("tau", {{"grid", {20, 20, 20}}}), "grid takes 1 or 2 numbers");
  EXPECT_EQ(refusal_of("tau", {{"earliest", std::nan("")}}),
            "earliest must be a finite number, not nan");
  EXPECT_EQ(refusal_of("aft", {}), "aft takes 1 time(s), and the data has 2");
}

TEST(Table, EveryStatedDefaultIsAValueThatItsOptionTakes) {
  const Frame all = estimators();
  int stated = 0;
  for (const std::string& name : all.texts.at("name")) {
    const Frame own = parameters(name);
    for (std::size_t row = 0; row < own.rows; ++row) {
      const std::string& usual = own.texts.at("default")[row];
      if (usual.empty()) continue;
      EXPECT_EQ(settle(name, {{own.texts.at("name")[row], usual}}), settle(name, {}));
      ++stated;
    }
  }
  EXPECT_GT(stated, 50);
}

TEST(Table, KeepsTheNumbersOfTheCEnumeration) {
  EXPECT_STREQ(censtau_name(CENSTAU_ENUM_METHOD, CENSTAU_METHOD_AUTO), "auto");
  EXPECT_STREQ(censtau_name(CENSTAU_ENUM_METHOD, CENSTAU_METHOD_KM_FOREST), "km-forest");
  EXPECT_STREQ(censtau_name(CENSTAU_ENUM_METHOD, CENSTAU_METHOD_GEHAN), "gehan");
  EXPECT_EQ(methods().texts.at("name").front(), "kendall");
}

TEST(WrittenTimes, KeepTheirEnds) {
  Data data(3);
  data.add_written("level", {"<1", "1", "<=1"});
  data.add_exact("age", {1, 2, 3});
  const std::vector<std::int8_t> scores = concordance(data, 0, 1);
  EXPECT_EQ(scores[1], CENSTAU_SCORE_CONCORDANT);
  EXPECT_EQ(scores[5], CENSTAU_SCORE_UNORDERED);
}

TEST(WrittenTimes, ComeFromATablesColumns) {
  const std::array<double, 4> level{1, 1, 3, 4};
  const std::array<const char*, 4> remark{"<", "", "", ""};
  std::vector<censtau_cells> columns(2, censtau_cells{});
  for (censtau_cells& cells : columns) {
    cells.size = sizeof cells;
    cells.count = level.size();
  }
  columns[0].name = "level";
  columns[0].numbers = level.data();
  columns[1].name = "remark";
  columns[1].texts = remark.data();
  Data data(4);
  data.set_table(columns, {{"where", "level!=4"}});
  data.read_time("level:remark:below");
  data.add_exact("age", {1, 2, 3, 0});
  const Result result = tau(data, 0, 1).front();
  EXPECT_EQ(result.n, 3U);
  EXPECT_EQ(result.estimate, 1.0);
}

}  // namespace
}  // namespace censtau
