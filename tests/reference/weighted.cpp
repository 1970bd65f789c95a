#include "weighted.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

namespace reference {
namespace {

/// P(C >= t), by the reverse Kaplan-Meier estimate.
class Uncensored {
 public:
  Uncensored(const Subjects& subjects, const std::function<Time(const Subject&)>& follow_up) {
    for (const Subject& subject : subjects) {
      const Time own = follow_up(subject);
      if (own.exact()) continue;
      double at_risk = 0;
      double censored = 0;
      for (const Subject& other : subjects) {
        const Time time = follow_up(other);
        if (time.left == own.left && !time.exact()) censored += other.weight;
        if (time.left > own.left) at_risk += other.weight;
      }
      factors_[own.left] = at_risk / (at_risk + censored);
    }
  }

  double operator()(double t) const {
    double chance = 1;
    for (const auto& [time, factor] : factors_) chance *= time < t ? factor : 1;
    return chance;
  }

 private:
  std::map<double, double> factors_;
};

bool known(const Time& a, const Time& b) { return before(a, b) || before(b, a) || tied(a, b); }

/// `chance` is of the pair being seen, given its smaller times; 0 leaves it out.
double weighted_score(
    const Subjects& subjects,
    const std::function<double(const Subject&, const Subject&, double, double)>& chance) {
  double scores = 0;
  double weights = 0;
  bool any_ordered = false;
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Subject& a = subjects[i];
      const Subject& b = subjects[j];
      if (!known(a.x, b.x) || !known(a.y, b.y)) continue;
      const double p = chance(a, b, std::min(a.x.left, b.x.left), std::min(a.y.left, b.y.left));
      if (p == 0) continue;
      any_ordered = true;
      scores += score(a, b) * a.weight * b.weight / p;
      weights += a.weight * b.weight / p;
    }
  }
  return any_ordered ? scores / weights : std::nan("");
}

Time x_of(const Subject& subject) { return subject.x; }
Time y_of(const Subject& subject) { return subject.y; }

}  // namespace

double ipcw_independent(const Subjects& subjects) {
  const Uncensored g1(subjects, x_of);
  const Uncensored g2(subjects, y_of);
  return weighted_score(
      subjects, [&](auto&, auto&, double m1, double m2) { return std::pow(g1(m1) * g2(m2), 2); });
}

double ipcw_common(const Subjects& subjects) {
  const Uncensored g(subjects, [](const Subject& s) {
    return Time{std::max(s.x.left, s.y.left), std::max(s.x.right, s.y.right)};
  });
  return weighted_score(subjects, [&](auto&, auto&, double m1, double m2) {
    return std::pow(g(std::max(m1, m2)), 2);
  });
}

// Dabrowska's product over every two censoring times. Events leave the risk sets first.
double ipcw_general(const Subjects& subjects) {
  const auto at_risk = [](const Time& time, double t) {
    return time.left > t || (time.left == t && !time.exact());
  };
  std::map<std::pair<double, double>, double> cross_ratios;
  for (const Subject& in_x : subjects) {
    for (const Subject& in_y : subjects) {
      if (in_x.x.exact() || in_y.y.exact()) continue;
      const double s = in_x.x.left;
      const double t = in_y.y.left;
      double cells[2][2] = {};
      for (const Subject& other : subjects) {
        if (at_risk(other.x, s) && at_risk(other.y, t))
          cells[other.x.left == s][other.y.left == t] += other.weight;
      }
      const double all = cells[0][0] + cells[0][1] + cells[1][0] + cells[1][1];
      const double margins = (cells[0][0] + cells[0][1]) * (cells[0][0] + cells[1][0]);
      if (margins > 0 && cells[0][0] * all != margins)
        cross_ratios[{s, t}] = cells[0][0] * all / margins;
    }
  }
  const Uncensored g1(subjects, x_of);
  const Uncensored g2(subjects, y_of);
  return weighted_score(subjects, [&](auto&, auto&, double m1, double m2) {
    double chance = g1(m1) * g2(m2);
    for (const auto& [at, ratio] : cross_ratios)
      chance *= at.first < m1 && at.second < m2 ? ratio : 1;
    return chance * chance;
  });
}

double semicompeting(const Subjects& subjects) {
  const Uncensored g(subjects, y_of);
  return weighted_score(subjects, [&](auto&, auto&, double m1, double m2) {
    return m1 <= m2 ? std::pow(g(m2), 2) : 0;
  });
}

double truncated(const Subjects& subjects) {
  return weighted_score(subjects, [](const Subject& a, const Subject& b, double, double m2) {
    return std::max(a.x.left, b.x.left) <= m2 ? 1 : 0;
  });
}

Subjects with_gaps(Subjects subjects) {
  for (Subject& s : subjects) s.y = {s.y.left - s.x.right, s.y.right - s.x.left, s.y.closed};
  return subjects;
}

double serial_ipcw(const Subjects& subjects) {
  const Uncensored g(subjects, y_of);
  return weighted_score(with_gaps(subjects),
                        [&](const Subject& a, const Subject& b, double, double m) {
                          // The slack is far above rounding, and far below the spacing of the
                          // tests' times.
                          return g(a.x.left + m - 1e-12) * g(b.x.left + m - 1e-12);
                        });
}

double km_presmoothed(const Subjects& given, const std::function<double(const Subject&)>& m) {
  Subjects subjects = given;
  std::sort(subjects.begin(), subjects.end(), [](const Subject& a, const Subject& b) {
    const auto key = [](const Subject& s) {
      return std::tuple(s.y.left, !s.x.exact(), !s.y.exact(), s.x.left);
    };
    return key(a) < key(b);
  });
  double at_risk = 0;
  for (const Subject& subject : subjects) at_risk += subject.weight;
  double surviving = 1;
  for (Subject& subject : subjects) {
    const double jump = subject.x.exact() ? surviving * m(subject) * subject.weight / at_risk : 0;
    surviving -= jump;
    at_risk -= subject.weight;
    const double gap = subject.y.left - subject.x.left;
    subject = {{subject.x.left, subject.x.left}, {gap, gap}, jump};
  }
  const Counts counts = count(subjects);
  return 2 * (counts.concordant - counts.discordant);
}

double km(const Subjects& subjects) {
  return km_presmoothed(subjects, [](const Subject& s) { return s.y.exact() ? 1 : 0; });
}

// Coordinate by coordinate, which is slow and simple.
double km_logistic(const Subjects& subjects) {
  const auto features = [](const Subject& s) {
    return std::array{1.0, s.x.left - 1, s.y.left - s.x.left - 1};
  };
  std::array<double, 3> beta{};
  const auto m = [&](const Subject& s) {
    const auto f = features(s);
    return 1 / (1 + std::exp(-beta[0] - beta[1] * f[1] - beta[2] * f[2]));
  };
  for (int sweep = 0; sweep < 900; ++sweep) {
    double slope = 0;
    double curvature = 0;
    for (const Subject& s : subjects) {
      if (!s.x.exact()) continue;
      const double feature = features(s)[sweep % 3];
      slope += ((s.y.exact() ? 1 : 0) - m(s)) * feature;
      curvature += m(s) * (1 - m(s)) * feature * feature;
    }
    beta[sweep % 3] += slope / curvature;
  }
  return km_presmoothed(subjects, m);
}

}  // namespace reference
