#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "core/data/vector_sort.hpp"
#include "core/support/simd.hpp"

namespace censtau::core {
namespace {

TEST(VectorSort, SortsWordsOfAnySpreadWithEachWideInstructionSet) {
  for (const censtau_simd simd : {CENSTAU_SIMD_AVX2, CENSTAU_SIMD_AVX512}) {
    if (!simd_supported(simd)) continue;
    for (const std::size_t n : {0, 1, 16, 63, 64, 65, 128, 129, 5000, 70'001}) {
      for (const int spread : {1, 9, 64}) {
        std::mt19937_64 random(n + spread);
        std::vector<std::uint64_t> words(n);
        for (std::uint64_t& word : words) word = random() >> (64 - spread);
        std::vector<std::uint64_t> expected = words;
        std::ranges::sort(expected);
        ASSERT_TRUE(vector_sort(simd, words));
        EXPECT_EQ(words, expected);
      }
    }
  }
}

}  // namespace
}  // namespace censtau::core
