#include "core/smooth/gap_quadrature.hpp"

#include <gtest/gtest.h>

namespace censtau::core {
namespace {

// Were a Gaussian's chances to add up to over 1, a large sample's fit would move its mass there.
TEST(GapQuadrature, TheChancesOfAllOutcomesAddUpTo1ForEveryGaussian) {
  const Scale scale = Scale::spanning(0.004, 12, true);
  const std::vector<double> visits{0, 0.3, 0.7, 1.0, 1.5, 2.1, 2.4,      3,
                                   4, 5,   6,   7.5, 9,   11,  kInfinity};
  for (const std::size_t size : {20, 56}) {
    GapQuadrature quadrature(scale, scale, 0.001, {size, size});
    for (std::size_t a = 0; a + 1 < visits.size(); ++a) {
      for (std::size_t b = a; b + 1 < visits.size(); ++b)
        quadrature.add({visits[a], visits[a + 1], visits[b], visits[b + 1]});
    }
    const Observations all = quadrature.finish();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        double total = 0;
        for (const RowPair term : all.terms) total += (*all.x)(term.x, i) * (*all.y)(term.y, j);
        // At the edges, the narrowed Gaussians meet whole ones.
        const bool edge = i < 2 || i + 2 >= size;
        EXPECT_NEAR(total, 1, edge ? 0.01 : 0.002) << size << ": " << i << ", " << j;
      }
    }
  }
}

}  // namespace
}  // namespace censtau::core
