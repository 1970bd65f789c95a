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
//
// With a vector for Real (lanewise.hpp), the functions take that many neighbouring subjects at
// once, which must be of one kind.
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
/// No vector has more lanes than this. One that begins at the last subject reads beyond it, so the
/// design matrix is followed by this many numbers.
inline constexpr std::size_t kMostCopulaLanes = 8;

struct CopulaView {
  std::size_t subjects;
  const std::uint8_t* kinds;
  /// The design matrix, column after column in order of Slot.
  const double* columns;
  /// Each slot's first column, and then the number of columns.
  const std::uint32_t* starts;
  const double* table;
};

template <class Real>
struct ValueAndDerivative {
  Real value;
  Real derivative;
};

/// Returns -log S at the predictor eta, or -log(1 - S) if not `survival`.
template <class Real>
CENSTAU_SHARED ValueAndDerivative<Real> neg_log_tail(Link link, Real eta, bool survival,
                                                     const double* table) {
  const double sign = survival ? 1 : -1;
  if (link == Link::kOdds) {
    const Real small = plain::exp(-plain::absolute(eta));
    return {plain::at_least(sign * eta, 0) + plain::log1p(small),
            sign * (sign * eta > 0 ? 1 : small) / (1 + small)};
  }
  if (link == Link::kProbit) {
    const Real log_tail = plain::log_normal_cdf(-sign * eta, table);
    return {-log_tail, sign * plain::exp(plain::log_normal_density(eta) - log_tail)};
  }
  const Real hazard = plain::exp(eta);
  if (survival) return {hazard, hazard};
  const plain::Exponential<Real> surviving(-hazard);
  const Real failed = -surviving.minus_one();
  return {hazard < 1 ? -plain::log(failed) : -plain::log1p(-surviving.value()),
          hazard < 700 ? -hazard * surviving.value() / failed : 0};
}

/// Returns log F'(eta), given neg_log_tail for the same arguments. Under proportional hazards F' is
/// e^eta S, and under proportional odds it is both e^eta S^2 and e^-eta (1 - S)^2.
template <class Real>
CENSTAU_SHARED ValueAndDerivative<Real> link_density(Link link, Real eta, bool survival,
                                                     const ValueAndDerivative<Real>& tail) {
  if (link == Link::kProbit) return {plain::log_normal_density(eta), -eta};
  const double sign = survival ? 1 : -1;
  if (link == Link::kOdds) return {sign * eta - 2 * tail.value, sign - 2 * tail.derivative};
  const Real hazard = survival ? tail.value : plain::exp(eta);
  return {eta - hazard, 1 - hazard};
}

/// One time of one subject: its Known bits, and the predictors at its two ends.
template <class Real>
struct Observation {
  std::uint32_t kind;
  Real left;
  Real right;
};

/// The likelihood without the baselines' slopes, as a logarithm, and its derivatives by the
/// predictors.
template <class Real>
struct LogRectangle {
  Real value{};
  Real by_x_left{};
  Real by_x_right{};
  Real by_y_left{};
  Real by_y_right{};
  Real by_link{};
  /// This is 1 if the likelihood underflows, and otherwise 0.
  Real underflows{};
};

/// One time's interval as arguments of the copula. It runs from a high probability to a low one.
/// Without `has_high` the former is 1, and without `has_low` the latter is 0 or the time is exact.
template <class Copula, class Real>
struct Margin {
  /// The tails are stored number by number, since GCC keeps a struct that is copied or cleared as a
  /// whole out of registers.
  struct End {
    CENSTAU_SHARED void set(const ValueAndDerivative<Real>& tail) {
      value = tail.value;
      derivative = tail.derivative;
    }

    Real value{};
    Real derivative{};
  };

  CENSTAU_SHARED Margin(const Observation<Real>& observed, bool flips, Link link,
                        const double* table)
      : exact((observed.kind & kIsExact) != 0),
        high_is_left(exact || !flips),
        has_high((observed.kind & (high_is_left ? kHasLeft : kHasRight)) != 0),
        has_low(!exact && (observed.kind & (flips ? kHasLeft : kHasRight)) != 0) {
    for (int end = has_high ? 0 : 1; end < (has_low ? 2 : 1); ++end) {
      const Real eta = high_is_left == (end == 0) ? Real(observed.left) : Real(observed.right);
      const ValueAndDerivative<Real> tail = neg_log_tail(link, eta, !flips, table);
      if (end == 0) high_u.set(tail);
      if (end == 1) low_u.set(tail);
      if (exact) log_density.set(link_density(link, eta, !flips, tail));
      if constexpr (Copula::kNeedsComplement) {
        const ValueAndDerivative<Real> complement = neg_log_tail(link, eta, flips, table);
        if (end == 0) high_1mu.set(complement);
        if (end == 1) low_1mu.set(complement);
      }
    }
  }

  /// Returns one end as Jets. `by` is kByX for x's margin, and kByY for y's.
  [[nodiscard]] CENSTAU_SHARED TailsOf<Real> tails(bool at_low, int by) const {
    return {jet(at_low, low_u, high_u, by), jet(at_low, low_1mu, high_1mu, by)};
  }
  static CENSTAU_SHARED JetOf<Real> jet(bool at_low, const End& low, const End& high, int by) {
    const Real derivative = at_low ? Real(low.derivative) : Real(high.derivative);
    return {at_low ? Real(low.value) : Real(high.value),
            {by == kByX ? derivative : Real{}, by == kByY ? derivative : Real{}, Real{}}};
  }

  bool exact;
  bool high_is_left;
  bool has_high;
  bool has_low;
  /// These are -log(u) and -log(1 - u) at each end.
  End high_u;
  End low_u;
  End high_1mu;
  End low_1mu;
  /// This is log F'(eta) if the time is exact, and otherwise 0.
  End log_density;
};

/// Returns log C at one corner of the rectangle, differentiated by each time that is exact.
template <class Copula, class Real>
CENSTAU_SHARED JetOf<Real> corner(const Margin<Copula, Real>& x, const Margin<Copula, Real>& y,
                                  bool x_low, bool y_low, const JetOf<Real>& theta,
                                  const double* table) {
  const TailsOf<Real> u = x.tails(x_low, kByX);
  const TailsOf<Real> v = y.tails(y_low, kByY);
  // C(1, v) = v, and its derivative by v is 1.
  if (!x_low && !x.has_high) return y.exact ? JetOf<Real>() : -v.neg_log_u;
  if (!y_low && !y.has_high) return x.exact ? JetOf<Real>() : -u.neg_log_u;
  const bool swaps = y.exact && !x.exact;
  const Order order = x.exact && y.exact   ? Order::kDensity
                      : x.exact || y.exact ? Order::kConditional
                                           : Order::kCopula;
  return Copula::evaluate(
      order, {select(swaps, v.neg_log_u, u.neg_log_u), select(swaps, v.neg_log_1mu, u.neg_log_1mu)},
      {select(swaps, u.neg_log_u, v.neg_log_u), select(swaps, u.neg_log_1mu, v.neg_log_1mu)}, theta,
      table);
}

/// Returns the family's parameter. Outside its range the link is clamped, and has a derivative of
/// 0.
template <class Copula, class Real>
CENSTAU_SHARED JetOf<Real> parameter_at(Real link) {
  const double most = largest_link(Copula::kFamily);
  const double least = Copula::kFamily < Family::kFrank ? -14 : -most;
  const Real raised = link < least ? least : link;
  JetOf<Real> clamped{raised > most ? most : raised};
  clamped.gradient[kByLink] = clamped.value == link ? 1.0 : 0.0;
  return Copula::parameter(clamped);
}

/// Sums the corners by inclusion and exclusion.
template <class Copula, class Real>
CENSTAU_SHARED LogRectangle<Real> rectangle(CopulaShape shape, const Observation<Real>& observed_x,
                                            const Observation<Real>& observed_y, Real link,
                                            const double* table) {
  const Margin<Copula, Real> x(observed_x, shape.flips_x, shape.link, table);
  const Margin<Copula, Real> y(observed_y, shape.flips_y, shape.link, table);
  const JetOf<Real> theta = parameter_at<Copula>(link);
  const bool one_corner = !x.has_low && !y.has_low;
  // Each corner is divided by the first, which is the largest, so that none underflows. This share
  // of the first is added, so that cancellation cannot leave a probability of 0.
  constexpr double kFloor = 1e-13;
  LogRectangle<Real> sums;
  Real total{};
  for (int which = 0; which < (one_corner ? 1 : 4); ++which) {
    const bool x_low = which % 2 == 1;
    const bool y_low = which >= 2;
    if ((x_low && !x.has_low) || (y_low && !y.has_low)) continue;
    const JetOf<Real> log_corner = corner(x, y, x_low, y_low, theta, table);
    if (which == 0) sums.value = log_corner.value;
    const Real share =
        which == 0 ? in_lanes<Real>(1 + kFloor)
                   : (x_low == y_low ? 1.0 : -1.0) * plain::exp(log_corner.value - sums.value);
    const bool x_left = x.high_is_left != x_low;
    const bool y_left = y.high_is_left != y_low;
    total += share;
    if (x_left) sums.by_x_left += share * log_corner.gradient[kByX];
    if (!x_left) sums.by_x_right += share * log_corner.gradient[kByX];
    if (y_left) sums.by_y_left += share * log_corner.gradient[kByY];
    if (!y_left) sums.by_y_right += share * log_corner.gradient[kByY];
    sums.by_link += share * log_corner.gradient[kByLink];
  }
  total = plain::at_least(total, kFloor);
  const Real scale = 1 / total;
  return {sums.value + (one_corner ? Real{} : plain::log(total)) +
              (x.log_density.value + y.log_density.value),
          scale * sums.by_x_left + x.log_density.derivative,
          scale * sums.by_x_right,
          scale * sums.by_y_left + y.log_density.derivative,
          scale * sums.by_y_right,
          scale * sums.by_link,
          total < 100 * kFloor || sums.value < -700 ? 1.0 : 0.0};
}

template <class Real>
CENSTAU_SHARED Real predictor(const CopulaView& view, const double* coefficients,
                              std::uint32_t slot, std::size_t i) {
  Real sum{};
  for (std::uint32_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
    sum += coefficients[c] * load<Real>(view.columns + c * view.subjects + i);
  return sum;
}

/// Returns subject i's time whose slots begin at `first`; or with `entry`, its entry as a time that
/// is right-censored there.
template <class Real>
CENSTAU_SHARED Observation<Real> observation_of(const CopulaView& view, const double* coefficients,
                                                std::uint32_t kinds, std::uint32_t first,
                                                std::size_t i, bool entry) {
  const std::uint32_t kind = kinds >> (first == 0 ? 0U : kBitsATime) & 15U;
  const Real shift = predictor<Real>(view, coefficients, first + kShift, i);
  if (entry)
    return {(kind & kHasEntry) != 0 ? kHasLeft : 0U,
            shift + predictor<Real>(view, coefficients, first + kEntry, i), Real{}};
  return {kind, shift + predictor<Real>(view, coefficients, first + kLeftEnd, i),
          ((kind & kIsExact) != 0 ? Real{} : shift) +
              predictor<Real>(view, coefficients, first + kRightEnd, i)};
}

/// Stores one time's derivatives. Returns its baseline's slope if it is exact, and otherwise 1.
template <class Real>
CENSTAU_SHARED Real store_time(const Observation<Real>& observed, Real by_left, Real by_right,
                               Real* outputs) {
  const bool exact = (observed.kind & kIsExact) != 0;
  outputs[kLeftEnd] = by_left;
  outputs[kRightEnd] = exact ? 1 / observed.right : by_right;
  outputs[kEntry] = Real{};
  outputs[kShift] = by_left + by_right;
  return exact ? observed.right : in_lanes<Real>(1);
}

/// Writes the kSubjectSums outputs of subject i, whose kind is given. Densities are in the
/// standardised scale of time that the columns use; copula::Layout has the Jacobian.
template <class Copula, class Real>
CENSTAU_SHARED void score_subject(const CopulaView& view, CopulaShape shape,
                                  const double* coefficients, std::size_t i, std::uint32_t kind,
                                  Real* outputs) {
  constexpr std::uint32_t kY = kSlotsATime;
  const Real link = predictor<Real>(view, coefficients, kDependence, i);
  const bool delayed = (kind & (kHasEntry | kHasEntry << kBitsATime)) != 0;
  const bool has_density = (kind & (kIsExact | kIsExact << kBitsATime)) != 0;
  for (int entry = 0; entry < (delayed ? 2 : 1); ++entry) {
    const Observation<Real> x = observation_of<Real>(view, coefficients, kind, 0, i, entry == 1);
    const Observation<Real> y = observation_of<Real>(view, coefficients, kind, kY, i, entry == 1);
    const LogRectangle<Real> factor = rectangle<Copula>(shape, x, y, link, view.table);
    if (entry == 0) {
      const Real slopes = store_time(x, factor.by_x_left, factor.by_x_right, outputs) *
                          store_time(y, factor.by_y_left, factor.by_y_right, outputs + kY);
      outputs[kLogLikelihood] = has_density ? factor.value + plain::log(slopes) : factor.value;
      outputs[kDependence] = factor.by_link;
      outputs[kUnderflows] = factor.underflows;
    } else {
      // The likelihood is conditional on surviving both entry times.
      outputs[kLogLikelihood] -= factor.value;
      outputs[kDependence] -= factor.by_link;
      outputs[kShift] += outputs[kEntry] = -factor.by_x_left;
      outputs[kY + kShift] += outputs[kY + kEntry] = -factor.by_y_left;
    }
  }
}

/// Writes subject i's outputs times its weight, `stride` apart. With a weight of 0 they are 0, even
/// where its likelihood is not finite.
template <class Copula, class Real>
CENSTAU_SHARED void weigh_subject(const CopulaView& view, CopulaShape shape,
                                  const double* coefficients, std::size_t i, std::uint32_t kind,
                                  const double* its_weight, double* sums, std::size_t stride) {
  const Real weight = load<Real>(its_weight);
  Real outputs[kSubjectSums]{};  // NOLINT(modernize-avoid-c-arrays): device code has no std::array.
  if (any(weight > 0)) score_subject<Copula>(view, shape, coefficients, i, kind, outputs);
  for (std::uint32_t sum = 0; sum < kSubjectSums; ++sum)
    store(weight > 0 ? weight * outputs[sum] : 0, sums + sum * stride);
}

/// Returns the sum of terms[k] factors[k], or of the terms alone without kHasFactors. Term k goes
/// to the partial sum k mod kMostCopulaLanes, so that vectors of any width add in the same order.
template <class Real, bool kHasFactors>
CENSTAU_SHARED double interleaved_sum(const double* terms, const double* factors,
                                      std::size_t count) {
  constexpr std::size_t kLanes = kLanesOf<Real>;
  constexpr std::size_t kVectors = kMostCopulaLanes / kLanes;
  Real partial[kVectors]{};  // NOLINT(modernize-avoid-c-arrays): device code has no std::array.
  std::size_t k = 0;
  for (; k + kMostCopulaLanes <= count; k += kMostCopulaLanes) {
    for (std::size_t v = 0; v < kVectors; ++v) {
      const Real term = load<Real>(terms + k + v * kLanes);
      partial[v] += kHasFactors ? term * load<Real>(factors + k + v * kLanes) : term;
    }
  }
  double lanes[kMostCopulaLanes];  // NOLINT(modernize-avoid-c-arrays): as above.
  for (std::size_t v = 0; v < kVectors; ++v) store(partial[v], lanes + v * kLanes);
  double total = 0;
  for (const double lane : lanes) total += lane;
  for (; k < count; ++k) total += kHasFactors ? terms[k] * factors[k] : terms[k];
  return total;
}

/// Returns one output's sum over the `count` subjects from `first` on. The outputs are the
/// derivative by each column's coefficient, the log-likelihood and the underflows. `sums` holds
/// those subjects' results from weigh_subject, with each of the kSubjectSums arrays `stride` apart.
template <class Real>
CENSTAU_SHARED double block_total(const CopulaView& view, std::uint32_t output, std::size_t first,
                                  std::size_t count, const double* sums, std::size_t stride) {
  const std::uint32_t columns = view.starts[kSlots];
  if (output >= columns)
    return interleaved_sum<Real, false>(sums + (kSlots + (output - columns)) * stride, nullptr,
                                        count);
  std::uint32_t slot = 0;
  while (view.starts[slot + 1] <= output) ++slot;
  return interleaved_sum<Real, true>(sums + slot * stride,
                                     view.columns + output * view.subjects + first, count);
}

}  // namespace censtau::shared
