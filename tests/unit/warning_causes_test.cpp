#include <gtest/gtest.h>

#include <censtau/censtau.hpp>

namespace {

censtau::Result warned(const char* group, const char* y, std::vector<censtau::Warning> warnings) {
  censtau::Result result;
  result.group = group;
  result.x = "t1";
  result.y = y;
  result.warnings = std::move(warnings);
  return result;
}

TEST(WarningCauses, FindingsThatDifferOnlyInFiguresBecomeARange) {
  const auto causes = censtau::warning_causes(
      {warned("boy", "t2", {{"weak", "83% of 't2' is early, so it is fragile"}}),
       warned("boy", "t3", {}),
       warned("girl", "t2", {{"weak", "9% of 't2' is early, so it is fragile"}}),
       warned("girl", "t3", {})});
  ASSERT_EQ(causes.size(), 1);
  EXPECT_EQ(causes[0].warning.message, "9% to 83% of 't2' is early, so it is fragile");
  EXPECT_EQ(causes[0].where, "t1 x t2");
}

TEST(WarningCauses, ANameKeepsItsNumberSign) {
  const char* message = "'tooth #6' is early in 83% of subjects, so it is fragile";
  const auto causes = censtau::warning_causes({warned("boy", "t2", {{"weak", message}})});
  ASSERT_EQ(causes.size(), 1);
  EXPECT_EQ(causes[0].warning.message, message);
}

TEST(WarningCauses, OtherCodesAndConsequencesStayApart) {
  const auto causes = censtau::warning_causes(
      {warned("boy", "t2", {{"weak", "few, so it is fragile"}, {"rare", "few, so it is fragile"}}),
       warned("girl", "t2",
              {{"weak", "few, so it is biased"}, {"rare", "few, so it is fragile"}})});
  ASSERT_EQ(causes.size(), 3);
  EXPECT_EQ(causes[0].where, "boy");
  EXPECT_EQ(causes[1].where, "");
  EXPECT_EQ(causes[2].where, "girl");
  EXPECT_TRUE(censtau::warning_causes({warned("boy", "t2", {})}).empty());
}

}  // namespace
