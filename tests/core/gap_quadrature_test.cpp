#include "core/estimators/smooth/gap_quadrature.hpp"

#include <gtest/gtest.h>

#include "core/estimators/smooth/options.hpp"

namespace censtau::core {
namespace {

// Were a Gaussian's chances to add up to over 1, a large sample's fit would move its mass there.
TEST(GapQuadrature, TheChancesOfAllOutcomesAddUpTo1ForEveryGaussian) {
  const std::vector<double> visits{0, 0.3, 0.7, 1.0, 1.5, 2.1, 2.4,      3,
                                   4, 5,   6,   7.5, 9,   11,  kInfinity};
  for (const std::size_t size : {20, 48}) {
    Options options;
    options.put(kGrid, {{static_cast<double>(size)}});
    options.put(kGridRange, {{0.004, 12}});
    const Axis axis("time", {}, 0, options, 0);
    GapQuadrature quadrature(axis, axis, 0.001);
    for (std::size_t a = 0; a + 1 < visits.size(); ++a) {
      for (std::size_t b = a; b + 1 < visits.size(); ++b)
        quadrature.add({visits[a], visits[a + 1], visits[b], visits[b + 1]});
    }
    std::array<IntervalTable, 2> tables;
    const MixtureData all = quadrature.finish(tables);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        double total = 0;
        for (const RowPair term : all.terms)
          total += all.x->probabilities(term.x, i) * all.y->probabilities(term.y, j);
        // At the edges, the narrowed Gaussians meet whole ones.
        const bool edge = i < 2 || i + 2 >= size;
        EXPECT_NEAR(total, 1, edge ? 0.01 : 0.002) << size << ": " << i << ", " << j;
      }
    }
  }
}

}  // namespace
}  // namespace censtau::core
