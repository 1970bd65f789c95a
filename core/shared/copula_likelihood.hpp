// One subject's log-likelihood under P(X > x, Y > y) = C(Sx(x), Sy(y)), with its derivatives by the
// linear predictors. A margin is S(t) = 1 - F(eta(t)), where the Link gives F, and the predictor
// eta rises with time. With u = Sx and v = Sy at the ends of the subject's intervals (l, r], the
// likelihood is
//
//   both censored   C(ul, vl) - C(ur, vl) - C(ul, vr) + C(ur, vr)
//   x exact         fx(x) (dC/du(u, vl) - dC/du(u, vr)), and likewise for y
//   both exact      fx(x) fy(y) d2C/du dv(u, v),
//
// where an exact time's density is f(t) = F'(eta) eta'(t). Under delayed entry it is divided by the
// joint survival at the entry times. `log_likelihoods` in tests/reference/copulas.py is the plain
// definition.
#pragma once

#include <cstddef>

#include "core/shared/copula_families.hpp"

namespace censtau::shared {

/// F is 1 - exp(-e^eta) for proportional hazards, the logistic function for proportional odds, and
/// Phi for the probit.
enum class Link : std::uint32_t { kHazards, kOdds, kProbit };

struct CopulaShape {
  Family family = Family::kIndependence;
  Link link = Link::kHazards;
  /// A rotation takes a time's distribution function in place of its survival function.
  bool flips_x = false;
  bool flips_y = false;
};

/// A subject's linear predictors: four for x, four for y, and the copula's link. A time's eta is
/// its baseline at an end or at entry, plus kShift, which holds the intercept and the covariates.
/// For an exact time, kRightEnd holds the baseline's derivative by time instead.
enum Slot : std::uint32_t {
  kLeftEnd,
  kRightEnd,
  kEntry,
  kShift,
  kSlotsATime,
  kDependence = 2 * kSlotsATime,
  kSlots
};
/// A subject's outputs are its derivative by each Slot, and then these.
enum SubjectSum : std::uint32_t { kLogLikelihood = kSlots, kUnderflows, kSubjectSums };
/// The bits that say what is known of a time. A subject's kind has x's four bits, and then y's.
enum Known : std::uint32_t {
  kHasLeft = 1,
  kHasRight = 2,
  kIsExact = 4,
  kHasEntry = 8,
  kBitsATime = 4
};

/// Subjects are summed in blocks of so many, and the blocks in order.
inline constexpr std::size_t kCopulaBlock = 128;

struct CopulaView {
  std::size_t subjects;
  const std::uint8_t* kinds;
  /// The design matrix, column after column in order of Slot.
  const double* columns;
  /// Each slot's first column, and then the number of columns.
  const std::uint32_t* starts;
  const double* table;
};

struct ValueAndDerivative {
  double value;
  double derivative;
};

/// Returns -log S at the predictor eta, or -log(1 - S) if not `survival`.
CENSTAU_SHARED ValueAndDerivative neg_log_tail(Link link, double eta, bool survival,
                                               const double* table) {
  const double sign = survival ? 1 : -1;
  if (link == Link::kOdds) {
    const double small = plain::exp(-plain::absolute(eta));
    return {plain::at_least(sign * eta, 0) + plain::log1p(small),
            sign * (sign * eta > 0 ? 1 : small) / (1 + small)};
  }
  if (link == Link::kProbit) {
    const double log_tail = plain::log_normal_cdf(-sign * eta, table);
    return {-log_tail, sign * plain::exp(plain::log_normal_density(eta) - log_tail)};
  }
  const double hazard = plain::exp(eta);
  if (survival) return {hazard, hazard};
  const double surviving = plain::exp(-hazard);
  const double failed = hazard < 1 ? -plain::expm1(-hazard) : 1 - surviving;
  return {hazard < 1 ? -plain::log(failed) : -plain::log1p(-surviving),
          hazard < 700 ? -hazard * surviving / failed : 0};
}

/// Returns log F'(eta).
CENSTAU_SHARED ValueAndDerivative link_density(Link link, double eta) {
  if (link == Link::kProbit) return {plain::log_normal_density(eta), -eta};
  if (link == Link::kHazards) return {eta - plain::exp(eta), 1 - plain::exp(eta)};
  const double small = plain::exp(-plain::absolute(eta));
  return {-plain::absolute(eta) - 2 * plain::log1p(small),
          (eta > 0 ? small - 1 : 1 - small) / (1 + small)};
}

/// One time of one subject: its Known bits, and the predictors at its two ends.
struct Observation {
  std::uint32_t kind;
  double left;
  double right;
};

/// The copula's factor of the likelihood, as a logarithm, and its derivatives by the predictors.
struct LogRectangle {
  double value = 0;
  double by_x_left = 0;
  double by_x_right = 0;
  double by_y_left = 0;
  double by_y_right = 0;
  double by_link = 0;
  bool underflows = false;
};

/// One time's interval as arguments of the copula. It runs from a high probability to a low one.
/// Without `has_high` the former is 1, and without `has_low` the latter is 0 or the time is exact.
template <class Copula>
struct Margin {
  struct End {
    ValueAndDerivative neg_log_u;
    ValueAndDerivative neg_log_1mu;
  };

  CENSTAU_SHARED Margin(Observation observed, bool flips, Link link, const double* table)
      : exact((observed.kind & kIsExact) != 0),
        high_is_left(exact || !flips),
        has_high((observed.kind & (high_is_left ? kHasLeft : kHasRight)) != 0),
        has_low(!exact && (observed.kind & (flips ? kHasLeft : kHasRight)) != 0) {
    for (int end = has_high ? 0 : 1; end < (has_low ? 2 : 1); ++end) {
      const double eta = high_is_left == (end == 0) ? observed.left : observed.right;
      End tails_at_end{neg_log_tail(link, eta, !flips, table), {}};
      if constexpr (Copula::kNeedsComplement)
        tails_at_end.neg_log_1mu = neg_log_tail(link, eta, flips, table);
      if (end == 0) high = tails_at_end;
      if (end == 1) low = tails_at_end;
    }
  }

  /// Returns one end as a Jet. (x, y) is (1, 0) for x's margin, and (0, 1) for y's.
  [[nodiscard]] CENSTAU_SHARED Tails tails(bool at_low, double x, double y) const {
    const End end = at_low ? End(low) : End(high);
    return {{end.neg_log_u.value, {x * end.neg_log_u.derivative, y * end.neg_log_u.derivative, 0}},
            {end.neg_log_1mu.value,
             {x * end.neg_log_1mu.derivative, y * end.neg_log_1mu.derivative, 0}}};
  }

  bool exact;
  bool high_is_left;
  bool has_high;
  bool has_low;
  End high{};
  End low{};
};

/// Returns log C at one corner of the rectangle, differentiated by each time that is exact.
template <class Copula>
CENSTAU_SHARED Jet corner(const Margin<Copula>& x, const Margin<Copula>& y, bool x_low, bool y_low,
                          const Jet& theta, const double* table) {
  const Tails u = x.tails(x_low, 1, 0);
  const Tails v = y.tails(y_low, 0, 1);
  // C(1, v) = v, and its derivative by v is 1.
  if (!x_low && !x.has_high) return y.exact ? Jet() : -v.neg_log_u;
  if (!y_low && !y.has_high) return x.exact ? Jet() : -u.neg_log_u;
  const bool swaps = y.exact && !x.exact;
  const Order order = x.exact && y.exact   ? Order::kDensity
                      : x.exact || y.exact ? Order::kConditional
                                           : Order::kCopula;
  return Copula::evaluate(order, swaps ? Tails(v) : Tails(u), swaps ? Tails(u) : Tails(v), theta,
                          table);
}

/// Sums the corners by inclusion and exclusion. Outside its range the link is clamped, and has a
/// derivative of 0.
template <class Copula>
CENSTAU_SHARED LogRectangle rectangle(CopulaShape shape, Observation observed_x,
                                      Observation observed_y, double link, const double* table) {
  const Margin<Copula> x(observed_x, shape.flips_x, shape.link, table);
  const Margin<Copula> y(observed_y, shape.flips_y, shape.link, table);
  const double most = largest_link(Copula::kFamily);
  const double least = Copula::kFamily < Family::kFrank ? -14 : -most;
  const Jet theta = Copula::parameter(link > most    ? Jet{most}
                                      : link < least ? Jet{least}
                                                     : Jet{link, {0, 0, 1}});
  // Each corner is divided by the first, which is the largest, so that none underflows. This share
  // of the first is added, so that cancellation cannot leave a probability of 0.
  constexpr double kFloor = 1e-13;
  LogRectangle sums;
  double largest = 0;
  for (int which = 0; which < 4; ++which) {
    const bool x_low = which % 2 == 1;
    const bool y_low = which >= 2;
    if ((x_low && !x.has_low) || (y_low && !y.has_low)) continue;
    const Jet log_corner = corner(x, y, x_low, y_low, theta, table);
    if (which == 0) largest = log_corner.value;
    const double share = which == 0
                             ? 1 + kFloor
                             : (x_low == y_low ? 1 : -1) * plain::exp(log_corner.value - largest);
    const bool x_left = x.high_is_left != x_low;
    const bool y_left = y.high_is_left != y_low;
    sums.value += share;
    sums.by_x_left += x_left ? share * log_corner.gradient[kByX] : 0;
    sums.by_x_right += x_left ? 0 : share * log_corner.gradient[kByX];
    sums.by_y_left += y_left ? share * log_corner.gradient[kByY] : 0;
    sums.by_y_right += y_left ? 0 : share * log_corner.gradient[kByY];
    sums.by_link += share * log_corner.gradient[kByLink];
  }
  const double total = plain::at_least(sums.value, kFloor);
  const double scale = 1 / total;
  return {largest + (x.has_low || y.has_low ? plain::log(total) : 0),
          scale * sums.by_x_left,
          scale * sums.by_x_right,
          scale * sums.by_y_left,
          scale * sums.by_y_right,
          scale * sums.by_link,
          total < 100 * kFloor || largest < -700};
}

CENSTAU_SHARED double predictor(const CopulaView& view, const double* coefficients,
                                std::uint32_t slot, std::size_t i) {
  double sum = 0;
  for (std::uint32_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
    sum += coefficients[c] * view.columns[c * view.subjects + i];
  return sum;
}

/// Returns subject i's time whose slots begin at `first`; or with `entry`, its entry as a time that
/// is right-censored there.
CENSTAU_SHARED Observation observation_of(const CopulaView& view, const double* coefficients,
                                          std::uint32_t first, std::size_t i, bool entry) {
  const std::uint32_t kind = view.kinds[i] >> (first == 0 ? 0U : kBitsATime) & 15U;
  const double shift = predictor(view, coefficients, first + kShift, i);
  if (entry)
    return {(kind & kHasEntry) != 0 ? kHasLeft : 0U,
            shift + predictor(view, coefficients, first + kEntry, i), 0};
  return {
      kind, shift + predictor(view, coefficients, first + kLeftEnd, i),
      ((kind & kIsExact) != 0 ? 0 : shift) + predictor(view, coefficients, first + kRightEnd, i)};
}

/// Stores one time's derivatives, and returns its log density if it is exact.
template <class Out>
CENSTAU_SHARED double store_time(Link link, Observation observed, double by_left, double by_right,
                                 std::uint32_t first, Out outputs) {
  const bool exact = (observed.kind & kIsExact) != 0;
  const ValueAndDerivative density =
      exact ? link_density(link, observed.left) : ValueAndDerivative{0, 0};
  outputs[first + kLeftEnd] = by_left + density.derivative;
  outputs[first + kRightEnd] = exact ? 1 / observed.right : by_right;
  outputs[first + kEntry] = 0;
  outputs[first + kShift] = (by_left + density.derivative) + by_right;
  return exact ? density.value + plain::log(observed.right) : 0;
}

/// Writes subject i's kSubjectSums outputs. Densities are in the standardised scale of time that
/// the columns use; copula::Layout has the Jacobian.
template <class Copula, class Out>
CENSTAU_SHARED void score_subject(const CopulaView& view, CopulaShape shape,
                                  const double* coefficients, std::size_t i, Out outputs) {
  const double link = predictor(view, coefficients, kDependence, i);
  const bool delayed = (view.kinds[i] & (kHasEntry | kHasEntry << kBitsATime)) != 0;
  for (int entry = 0; entry < (delayed ? 2 : 1); ++entry) {
    const Observation x = observation_of(view, coefficients, 0, i, entry == 1);
    const Observation y = observation_of(view, coefficients, kSlotsATime, i, entry == 1);
    const LogRectangle factor = rectangle<Copula>(shape, x, y, link, view.table);
    if (entry == 0) {
      const double log_density_x =
          store_time(shape.link, x, factor.by_x_left, factor.by_x_right, 0, outputs);
      outputs[kLogLikelihood] =
          factor.value + log_density_x +
          store_time(shape.link, y, factor.by_y_left, factor.by_y_right, kSlotsATime, outputs);
      outputs[kDependence] = factor.by_link;
      outputs[kUnderflows] = factor.underflows ? 1 : 0;
    } else {
      // The likelihood is conditional on surviving both entry times.
      outputs[kLogLikelihood] -= factor.value;
      outputs[kDependence] -= factor.by_link;
      outputs[kShift] += outputs[kEntry] = -factor.by_x_left;
      constexpr std::uint32_t kY = kSlotsATime;
      outputs[kY + kShift] += outputs[kY + kEntry] = -factor.by_y_left;
    }
  }
}

/// Returns one output's weighted sum over the `count` subjects from `first` on. The outputs are the
/// derivative by each column's coefficient, the log-likelihood and the underflows. `sums` holds
/// those subjects' results from score_subject, with each of the kSubjectSums arrays `stride` apart.
CENSTAU_SHARED double block_total(const CopulaView& view, std::uint32_t output, std::size_t first,
                                  std::size_t count, const double* sums, std::size_t stride,
                                  const double* weights) {
  const std::uint32_t columns = view.starts[kSlots];
  std::uint32_t slot = output < columns ? 0 : kSlots + (output - columns);
  while (slot < kSlots && view.starts[slot + 1] <= output) ++slot;
  const double* terms = sums + slot * stride;
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double weighted = weights[first + k] > 0 ? weights[first + k] * terms[k] : 0;
    total +=
        output < columns ? weighted * view.columns[output * view.subjects + first + k] : weighted;
  }
  return total;
}

}  // namespace censtau::shared
