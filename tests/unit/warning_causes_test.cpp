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

censtau::Result early(const char* group, double share, const char* consequence = "it is fragile") {
  censtau::Result result = warned(group, "t2", {{"weak", "unread"}});
  result.warning_parts = {{{"code", "weak"},
                           {"finding", "{:.0f}% of {:time} is early"},
                           {"argument", share},
                           {"argument", "t2"},
                           {"consequence", consequence}}};
  return result;
}

TEST(WarningCauses, FindingsThatDifferOnlyInFiguresBecomeARange) {
  const auto causes = censtau::warning_causes(
      {early("boy", 83), warned("boy", "t3", {}), early("girl", 9), warned("girl", "t3", {})});
  ASSERT_EQ(causes.size(), 1);
  EXPECT_EQ(causes[0].warning.message, "9 to 83% of 't2' is early, so it is fragile");
  EXPECT_EQ(causes[0].where, "t1 x t2");
}

TEST(WarningCauses, FinishedMessagesOfOneCodeAreCounted) {
  const auto causes = censtau::warning_causes(
      {warned("boy", "t2", {{"weak", "{one}"}}), warned("girl", "t2", {{"weak", "two"}})});
  ASSERT_EQ(causes.size(), 1);
  EXPECT_EQ(causes[0].warning.message, "{one}, and 1 more like it");
}

TEST(WarningCauses, ANameKeepsItsNumberSign) {
  const char* message = "'tooth #6' is early in 83% of subjects, so it is fragile";
  const auto causes = censtau::warning_causes({warned("boy", "t2", {{"weak", message}})});
  ASSERT_EQ(causes.size(), 1);
  EXPECT_EQ(causes[0].warning.message, message);
}

TEST(WarningCauses, OtherCodesAndConsequencesStayApart) {
  const auto causes = censtau::warning_causes({early("boy", 9), early("girl", 9, "it is biased"),
                                               warned("other", "t2", {{"rare", "few"}})});
  ASSERT_EQ(causes.size(), 3);
  EXPECT_EQ(causes[0].where, "boy");
  EXPECT_EQ(causes[1].where, "girl");
  EXPECT_EQ(causes[2].where, "other");
  EXPECT_TRUE(censtau::warning_causes({warned("boy", "t2", {})}).empty());
}

}  // namespace
