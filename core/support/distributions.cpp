#include "core/support/distributions.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace censtau::core {

// Long doubles would take several times as long, for digits that no p-value or interval needs.
using StudentsT = boost::math::students_t_distribution<
    double, boost::math::policies::policy<boost::math::policies::promote_double<false>>>;

double normal_quantile(double probability) { return quantile(boost::math::normal(), probability); }

double two_sided_p(double statistic, double degrees) {
  if (std::isinf(degrees) || std::isinf(statistic)) return 2 * normal_cdf(-std::abs(statistic));
  return 2 * cdf(StudentsT(degrees), -std::abs(statistic));
}

double critical_value(double level, double degrees) {
  const double tail = (1 - level) / 2;
  if (std::isinf(degrees)) return -normal_quantile(tail);
  return -quantile(StudentsT(degrees), tail);
}

double chi_squared_p(double statistic, double degrees) {
  return statistic > 1e6 * degrees ? 0
                                   : cdf(complement(boost::math::chi_squared(degrees), statistic));
}

}  // namespace censtau::core
