// What stands in for a library or a function that some platforms lack.
#include <gtest/gtest.h>

#include <censtau/cpp/text.hpp>
#include <random>

#include "core/data/radix_sort.hpp"

namespace censtau::core {
namespace {

TEST(RadixSort, SortsWordsOfAnySpread) {
  for (const std::size_t n : {0, 1, 300, 5000}) {
    for (const int ordered_bits : {0, 13}) {
      for (const int spread : {1, 9, 30, 51}) {
        std::mt19937_64 random(n + spread);
        std::vector<std::uint64_t> words(n);
        for (std::size_t i = 0; i < n; ++i)
          words[i] = random() >> (64 - spread) << 13 | (ordered_bits > 0 ? i : n - i);
        std::vector<std::uint64_t> expected = words;
        std::ranges::sort(expected);
        radix_sort(words, ordered_bits);
        EXPECT_EQ(words, expected);
      }
    }
  }
}

TEST(NumbersByStrtod, AreThoseOfFromChars) {
  EXPECT_EQ(words::parse_by_strtod("-1.25e-3"), -0.00125);
  EXPECT_EQ(words::parse_by_strtod(".1"), 0.1);
  EXPECT_EQ(words::parse_by_strtod("Inf"), HUGE_VAL);
  for (const char* text :
       {"", " 1", "1 ", "+1", "0x10", "1,5", "1e999", "1e-999", "nan", "1e", "."})
    EXPECT_EQ(words::parse_by_strtod(text), std::nullopt) << text;
}

TEST(DateText, NeedsNoCalendarOfTheSystems) {
  EXPECT_EQ(words::date_text(11'016), "2000-02-29");
  EXPECT_EQ(words::date_text(-25'566.25), "1900-01-01 18:00:00");
}

}  // namespace
}  // namespace censtau::core
