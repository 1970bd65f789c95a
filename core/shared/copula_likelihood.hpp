// One subject's log-likelihood under a copula of two survival functions, with its derivatives by
// the linear predictors. A margin is a link of its predictor, which rises with time.
#pragma once

#include <cstddef>

#include "core/shared/copula_families.hpp"

namespace censtau::shared {

enum class Link : std::uint32_t { kHazards, kOdds, kProbit };

struct CopulaShape {
  Family family = Family::kIndependence;
  Link link = Link::kHazards;
  /// A rotation takes a time's distribution function in place of its survival function.
  bool flips_x = false;
  bool flips_y = false;
};

/// The predictors. A time's shift is added to its ends; an exact time's right one is the slope.
enum Slot : std::uint32_t {
  kLeftEnd,
  kRightEnd,
  kEntry,
  kShift,
  kSlotsATime,
  kDependence = 2 * kSlotsATime,
  kSlots
};
/// After each predictor's derivative.
enum SubjectSum : std::uint32_t { kLogLikelihood = kSlots, kUnderflows, kSubjectSums };
/// A subject's kind has x's bits, and then y's.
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
  const double* columns;        // One after another, in order of slot.
  const std::uint32_t* starts;  // Each slot's first column, and one more.
  const double* table;
};

struct Sloped {
  double value;
  double slope;
};

/// Minus the log of the survival function, or of the distribution function.
CENSTAU_SHARED Sloped tail_depth(Link link, double eta, bool survival, const double* table) {
  const double sign = survival ? 1 : -1;
  if (link == Link::kOdds) {
    const double small = plain::exp(-plain::absolute(eta));
    return {plain::at_least(sign * eta, 0) + plain::log1p(small),
            sign * (sign * eta > 0 ? 1 : small) / (1 + small)};
  }
  if (link == Link::kProbit) {
    const double chance = plain::log_normal_cdf(-sign * eta, table);
    return {-chance, sign * plain::exp(plain::log_normal_density(eta) - chance)};
  }
  const double hazard = plain::exp(eta);
  if (survival) return {hazard, hazard};
  const double surviving = plain::exp(-hazard);
  const double failed = hazard < 1 ? -plain::expm1(-hazard) : 1 - surviving;
  return {hazard < 1 ? -plain::log(failed) : -plain::log1p(-surviving),
          hazard < 700 ? -hazard * surviving / failed : 0};
}

/// The log density of the predictor.
CENSTAU_SHARED Sloped link_density(Link link, double eta) {
  if (link == Link::kProbit) return {plain::log_normal_density(eta), -eta};
  if (link == Link::kHazards) return {eta - plain::exp(eta), 1 - plain::exp(eta)};
  const double small = plain::exp(-plain::absolute(eta));
  return {-plain::absolute(eta) - 2 * plain::log1p(small),
          (eta > 0 ? small - 1 : 1 - small) / (1 + small)};
}

/// What is known of one time, by its predictors.
struct Seen {
  std::uint32_t kind;
  double left;
  double right;
};

/// A rectangle's log probability, or density in exact times' probabilities, and its derivatives.
struct Chance {
  double value = 0;
  double by_x_left = 0;
  double by_x_right = 0;
  double by_y_left = 0;
  double by_y_right = 0;
  double by_link = 0;
  bool underflows = false;
};

/// One time as the copula takes it: from a high probability, which may be 1, to a low one or 0.
template <class Kind>
struct Margin {
  struct End {
    Sloped own;
    Sloped other;
  };

  CENSTAU_SHARED Margin(Seen seen, bool flips, Link link, const double* table)
      : exact((seen.kind & kIsExact) != 0),
        high_is_left(exact || !flips),
        has_high((seen.kind & (high_is_left ? kHasLeft : kHasRight)) != 0),
        has_low(!exact && (seen.kind & (flips ? kHasLeft : kHasRight)) != 0) {
    for (int end = has_high ? 0 : 1; end < (has_low ? 2 : 1); ++end) {
      const double eta = high_is_left == (end == 0) ? seen.left : seen.right;
      End found{tail_depth(link, eta, !flips, table), {}};
      if constexpr (Kind::kNeedsOther) found.other = tail_depth(link, eta, flips, table);
      if (end == 0) high = found;
      if (end == 1) low = found;
    }
  }

  [[nodiscard]] CENSTAU_SHARED Tails tails(bool at_low, double x, double y) const {
    const End end = at_low ? End(low) : End(high);
    return {{end.own.value, {x * end.own.slope, y * end.own.slope, 0}},
            {end.other.value, {x * end.other.slope, y * end.other.slope, 0}}};
  }

  bool exact;
  bool high_is_left;
  bool has_high;
  bool has_low;
  End high{};
  End low{};
};

template <class Kind>
CENSTAU_SHARED Jet corner(const Margin<Kind>& x, const Margin<Kind>& y, bool x_low, bool y_low,
                          const Jet& theta, const double* table) {
  const Tails u = x.tails(x_low, 1, 0);
  const Tails v = y.tails(y_low, 0, 1);
  // At a probability of 1, what is left is the other's own.
  if (!x_low && !x.has_high) return y.exact ? Jet() : -v.own;
  if (!y_low && !y.has_high) return x.exact ? Jet() : -u.own;
  const bool swaps = y.exact && !x.exact;
  const Order order = x.exact && y.exact   ? Order::kDensity
                      : x.exact || y.exact ? Order::kConditional
                                           : Order::kCopula;
  return Kind::at(order, swaps ? Tails(v) : Tails(u), swaps ? Tails(u) : Tails(v), theta, table);
}

template <class Kind>
CENSTAU_SHARED Chance rectangle(CopulaShape shape, Seen seen_x, Seen seen_y, double link,
                                const double* table) {
  const Margin<Kind> x(seen_x, shape.flips_x, shape.link, table);
  const Margin<Kind> y(seen_y, shape.flips_y, shape.link, table);
  const double most = largest_link(Kind::kFamily);
  const double least = Kind::kFamily < Family::kFrank ? -14 : -most;
  const Jet theta = Kind::parameter(link > most    ? Jet{most}
                                    : link < least ? Jet{least}
                                                   : Jet{link, {0, 0, 1}});
  // Corners are taken as shares of the largest, a little of which stays so that no sum reaches 0.
  constexpr double kKept = 1e-13;
  Chance sums;
  double largest = 0;
  for (int which = 0; which < 4; ++which) {
    const bool x_low = which % 2 == 1;
    const bool y_low = which >= 2;
    if ((x_low && !x.has_low) || (y_low && !y.has_low)) continue;
    const Jet own = corner(x, y, x_low, y_low, theta, table);
    if (which == 0) largest = own.value;
    const double share =
        which == 0 ? 1 + kKept : (x_low == y_low ? 1 : -1) * plain::exp(own.value - largest);
    const bool x_left = x.high_is_left != x_low;
    const bool y_left = y.high_is_left != y_low;
    sums.value += share;
    sums.by_x_left += x_left ? share * own.gradient[kByX] : 0;
    sums.by_x_right += x_left ? 0 : share * own.gradient[kByX];
    sums.by_y_left += y_left ? share * own.gradient[kByY] : 0;
    sums.by_y_right += y_left ? 0 : share * own.gradient[kByY];
    sums.by_link += share * own.gradient[kByLink];
  }
  const double total = plain::at_least(sums.value, kKept);
  const double scale = 1 / total;
  return {largest + (x.has_low || y.has_low ? plain::log(total) : 0),
          scale * sums.by_x_left,
          scale * sums.by_x_right,
          scale * sums.by_y_left,
          scale * sums.by_y_right,
          scale * sums.by_link,
          total < 100 * kKept || largest < -700};
}

CENSTAU_SHARED double predictor(const CopulaView& view, const double* coefficients,
                                std::uint32_t slot, std::size_t i) {
  double sum = 0;
  for (std::uint32_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
    sum += coefficients[c] * view.columns[c * view.subjects + i];
  return sum;
}

/// Subject i's time whose slots begin at `first`; or its entry, as a time censored there.
CENSTAU_SHARED Seen seen_at(const CopulaView& view, const double* coefficients, std::uint32_t first,
                            std::size_t i, bool entry) {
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
CENSTAU_SHARED double store_time(Link link, Seen seen, double by_left, double by_right,
                                 std::uint32_t first, Out out) {
  const bool exact = (seen.kind & kIsExact) != 0;
  const Sloped density = exact ? link_density(link, seen.left) : Sloped{0, 0};
  out[first + kLeftEnd] = by_left + density.slope;
  out[first + kRightEnd] = exact ? 1 / seen.right : by_right;
  out[first + kEntry] = 0;
  out[first + kShift] = (by_left + density.slope) + by_right;
  return exact ? density.value + plain::log(seen.right) : 0;
}

/// Fills in kSubjectSums entries of `out`. Densities are in the predictors' own scale of time.
template <class Kind, class Out>
CENSTAU_SHARED void score_subject(const CopulaView& view, CopulaShape shape,
                                  const double* coefficients, std::size_t i, Out out) {
  const double link = predictor(view, coefficients, kDependence, i);
  const bool delayed = (view.kinds[i] & (kHasEntry | kHasEntry << kBitsATime)) != 0;
  for (int entry = 0; entry < (delayed ? 2 : 1); ++entry) {
    const Seen x = seen_at(view, coefficients, 0, i, entry == 1);
    const Seen y = seen_at(view, coefficients, kSlotsATime, i, entry == 1);
    const Chance found = rectangle<Kind>(shape, x, y, link, view.table);
    if (entry == 0) {
      const double of_x = store_time(shape.link, x, found.by_x_left, found.by_x_right, 0, out);
      out[kLogLikelihood] =
          found.value + of_x +
          store_time(shape.link, y, found.by_y_left, found.by_y_right, kSlotsATime, out);
      out[kDependence] = found.by_link;
      out[kUnderflows] = found.underflows ? 1 : 0;
    } else {
      // Only pairs that outlive both entries are seen.
      out[kLogLikelihood] -= found.value;
      out[kDependence] -= found.by_link;
      out[kShift] += out[kEntry] = -found.by_x_left;
      constexpr std::uint32_t kY = kSlotsATime;
      out[kY + kShift] += out[kY + kEntry] = -found.by_y_left;
    }
  }
}

/// The outputs are each column's derivative, and then the two sums. `sums` has, `stride` apart,
/// each of kSubjectSums for the `count` subjects from `first` on.
CENSTAU_SHARED double block_total(const CopulaView& view, std::uint32_t output, std::size_t first,
                                  std::size_t count, const double* sums, std::size_t stride,
                                  const double* weights) {
  const std::uint32_t columns = view.starts[kSlots];
  std::uint32_t slot = output < columns ? 0 : kSlots + (output - columns);
  while (slot < kSlots && view.starts[slot + 1] <= output) ++slot;
  const double* own = sums + slot * stride;
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double weighted = weights[first + k] > 0 ? weights[first + k] * own[k] : 0;
    total +=
        output < columns ? weighted * view.columns[output * view.subjects + first + k] : weighted;
  }
  return total;
}

}  // namespace censtau::shared
