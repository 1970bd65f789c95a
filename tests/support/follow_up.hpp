// Right-censored data in each design, and the estimators that take it.
#pragma once

#include <algorithm>
#include <cmath>

#include "tests/reference/weighted.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

inline Time censored_at(double time, double end) {
  return time <= end ? Time{time, time} : Time{end, kInf};
}

struct WeightedCase {
  const char* name;
  censtau_design design;
  censtau_method method;
  censtau_censoring censoring;
  double (*definition)(const Subjects&);

  [[nodiscard]] censtau::Options options(censtau_se se = CENSTAU_SE_AUTO) const {
    censtau::Options made = options_for(method, se);
    made.design = design;
    made.censoring = censoring;
    return made;
  }

  /// Clayton times with unit-exponential margins, censored at exponential times of this mean.
  [[nodiscard]] Subjects draw(std::size_t n, double tau, double mean, Random& random,
                              double step = 0) const {
    const auto round = [step](double t) { return step > 0 ? std::ceil(t / step) * step : t; };
    Subjects subjects;
    while (subjects.size() < n) {
      const auto [raw_x, raw_y] = random.clayton(tau);
      // Where y limits x, many ties between the two would have them analysed as whole units.
      const bool limited =
          design == CENSTAU_DESIGN_TRUNCATED || design == CENSTAU_DESIGN_SEMICOMPETING;
      const double x =
          round(design == CENSTAU_DESIGN_TRUNCATED ? raw_x / 2 : raw_x) - (limited ? step / 2 : 0);
      const double y = round(raw_y);
      const double end = round(mean * random.exponential());
      if (design == CENSTAU_DESIGN_SERIAL) {
        subjects.push_back({censored_at(x, end), censored_at(x + y, end)});
      } else if (design == CENSTAU_DESIGN_SEMICOMPETING) {
        subjects.push_back({censored_at(x, std::min(y, end)), censored_at(y, end)});
      } else if (design == CENSTAU_DESIGN_TRUNCATED) {
        if (x <= y) subjects.push_back({{x, x}, censored_at(y, x + end)});
      } else {
        const bool own = censoring == CENSTAU_CENSORING_INDEPENDENT ||
                         (censoring == CENSTAU_CENSORING_GENERAL && random.below(3) == 0);
        subjects.push_back(
            {censored_at(x, end), censored_at(y, own ? round(mean * random.exponential()) : end)});
      }
    }
    return subjects;
  }

  /// Ties and weights come up as the seed counts up. Every subject is in one of 25 clusters.
  [[nodiscard]] Subjects varied(std::size_t n, std::uint64_t seed) const {
    Random random(seed);
    Subjects subjects = draw(n, 0.6 * random.uniform(), 2.5, random, seed % 2 == 0 ? 0.25 : 0);
    for (Subject& subject : subjects) {
      subject.cluster = static_cast<std::int64_t>(random.below(25));
      if (seed % 3 == 0 && method != CENSTAU_METHOD_KM_LOGISTIC)
        subject.weight = 0.2 + random.exponential();
    }
    return subjects;
  }
};

inline const WeightedCase kIndependent{"independent", CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_IPCW,
                                       CENSTAU_CENSORING_INDEPENDENT, reference::ipcw_independent};
inline const WeightedCase kCommon{"common", CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_IPCW,
                                  CENSTAU_CENSORING_COMMON, reference::ipcw_common};
inline const WeightedCase kGeneral{"general", CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_IPCW,
                                   CENSTAU_CENSORING_GENERAL, reference::ipcw_general};
inline const WeightedCase kSemicompeting{"semicompeting", CENSTAU_DESIGN_SEMICOMPETING,
                                         CENSTAU_METHOD_IPCW, CENSTAU_CENSORING_AUTO,
                                         reference::semicompeting};
inline const WeightedCase kTruncated{"truncated", CENSTAU_DESIGN_TRUNCATED,
                                     CENSTAU_METHOD_CONDITIONAL, CENSTAU_CENSORING_AUTO,
                                     reference::truncated};
inline const WeightedCase kSerial{"serial", CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_IPCW,
                                  CENSTAU_CENSORING_AUTO, reference::serial_ipcw};
inline const WeightedCase kKm{"km", CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_KM,
                              CENSTAU_CENSORING_AUTO, reference::km};
inline const WeightedCase kKmLogistic{"km_logistic", CENSTAU_DESIGN_SERIAL,
                                      CENSTAU_METHOD_KM_LOGISTIC, CENSTAU_CENSORING_AUTO,
                                      reference::km_logistic};

inline const std::vector<WeightedCase> kWeightedCases{
    kIndependent, kCommon, kGeneral, kSemicompeting, kTruncated, kSerial, kKm, kKmLogistic};

}  // namespace testing_support
