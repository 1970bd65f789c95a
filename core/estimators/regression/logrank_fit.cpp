#include "core/estimators/regression/logrank_fit.hpp"

#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/npmle/interval_scores.hpp"
#include "core/estimators/regression/efficient_score.hpp"
#include "core/estimators/regression/influence.hpp"

namespace censtau::core {
namespace {

/// The residuals' risk sets, from the last to the first. A left-censored time is turned around.
class RiskSets {
 public:
  RiskSets(const Design& design, const Vector& point, std::span<const double> weights)
      : design_(design), weights_(weights), order_(sort(design, point)) {}

  /// Calls `join` for each subject as the set grows, and then `at_event` for each of a tie's
  /// events, with the set's weight and mean. Both are given the subject and its covariates.
  template <class Join, class AtEvent>
  void walk(Join join, AtEvent at_event) const {
    Vector sums(design_.terms);
    Vector mean(design_.terms);
    Vector x(design_.terms);
    double weight = 0;
    for (std::size_t begin = 0, end = 0; begin < order_.size(); begin = end) {
      do {
        const std::uint32_t i = order_.item(end);
        load(i, x);
        weight += weights_[i];
        for (std::size_t k = 0; k < x.size(); ++k) sums[k] += weights_[i] * x[k];
        join(i, x);
      } while (++end < order_.size() && order_.repeats(end));
      for (std::size_t at = begin; at < end; ++at) {
        const std::uint32_t i = order_.item(at);
        if (design_.left[i] != design_.right[i] || weights_[i] == 0) continue;
        if (end - begin > 1) load(i, x);
        for (std::size_t k = 0; k < x.size(); ++k) mean[k] = sums[k] / weight;
        at_event(i, x, weight, mean);
      }
    }
  }

  [[nodiscard]] Vector score() const {
    Vector total(design_.terms);
    walk([](std::uint32_t, const Vector&) {},
         [&](std::uint32_t i, const Vector& x, double, const Vector& mean) {
           for (std::size_t k = 0; k < x.size(); ++k) total[k] += weights_[i] * (x[k] - mean[k]);
         });
    return total;
  }

  /// Of the score, were the subjects independent and equally weighted.
  [[nodiscard]] Square variance() const {
    Square squares = scaled_identity(design_.terms, 0);
    Square total = squares;
    walk(
        [&](std::uint32_t i, const Vector& x) {
          squares += (weights_[i] * as_const_vector(x)).lazyProduct(as_const_vector(x).transpose());
        },
        [&](std::uint32_t i, const Vector&, double weight, const Vector& mean) {
          total += weights_[i] * (squares / weight - as_const_vector(mean).lazyProduct(
                                                         as_const_vector(mean).transpose()));
        });
    return total / static_cast<double>(design_.size());
  }

  /// The same from each unit's own part in the score (Lin and Wei 1989).
  [[nodiscard]] Square robust_variance() const {
    const std::size_t p = design_.terms;
    // A subject is at risk at the events that the walk meets after it joins: all, less those
    // before.
    Vector hazard(p + 1);
    const auto add_hazard = [&](std::uint32_t i, double weight, const Vector& mean, double sign) {
      for (std::size_t k = 0; k <= p; ++k)
        hazard[k] += sign * weights_[i] / weight * (k < p ? mean[k] : 1);
    };
    walk([](std::uint32_t, const Vector&) {},
         [&](std::uint32_t i, const Vector&, double weight, const Vector& mean) {
           add_hazard(i, weight, mean, 1);
         });
    Vector parts(p * design_.unit_count);
    const auto part = [&](std::uint32_t i, std::size_t k) -> double& {
      return parts[k * design_.unit_count + design_.units[i]];
    };
    walk(
        [&](std::uint32_t i, const Vector& x) {
          for (std::size_t k = 0; k < p; ++k)
            part(i, k) -= weights_[i] * (x[k] * hazard[p] - hazard[k]);
        },
        [&](std::uint32_t i, const Vector& x, double weight, const Vector& mean) {
          for (std::size_t k = 0; k < p; ++k) part(i, k) += weights_[i] * (x[k] - mean[k]);
          add_hazard(i, weight, mean, -1);
        });
    const auto units = static_cast<double>(design_.unit_count);
    return cross_products(parts, p) * units / std::max(1.0, units - static_cast<double>(p));
  }

 private:
  static SortedItems sort(const Design& design, const Vector& point) {
    const std::size_t n = design.size();
    const bool turned = std::ranges::count(design.left, -kInfinity) > 0;
    Buffer<double> residuals = turned ? design.right : design.left;
    for (std::size_t k = 0; k < point.size(); ++k) {
      for (std::size_t i = 0; i < n; ++i) residuals[i] -= design.covariates[k * n + i] * point[k];
    }
    return sort_by_key(
        n, [&](std::uint32_t i) { return ordered_key(turned ? residuals[i] : -residuals[i]); });
  }

  void load(std::uint32_t i, Vector& x) const {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = design_.covariates[k * design_.size() + i];
  }

  const Design& design_;
  std::span<const double> weights_;
  SortedItems order_;
};

bool has_plain_subjects(const Design& design) {
  const auto [lightest, heaviest] = std::ranges::minmax(design.weights);
  return lightest == heaviest && design.unit_count == design.size();
}

Vector moved(Vector point, double length, const Vector& step) {
  as_vector(point) += length * as_const_vector(step);
  return point;
}

}  // namespace

LogrankFit::LogrankFit(const GehanFit& start, bool at_visits, const Context& context)
    : start_(start),
      design_(start.design()),
      at_visits_(at_visits),
      context_(context),
      spread_(scaled_identity(design_.terms, 4 / static_cast<double>(design_.size()))) {
  // Gehan's estimate is where residuals tie, and rounding would decide their order.
  Vector point = start.point();
  for (std::size_t k = 0; k < point.size(); ++k)
    point[k] += 1e-3 * std::sqrt(spread_(k, k) / static_cast<double>(k + 2));
  for (const double enough : {0.05, 1e-4}) {
    measure_at(point);
    root_ = search(point, design_.weights, enough);
    point = root_.point;
  }
  measure_at(point);
  root_.statistic = dot(root_.score, times(precision_, root_.score));
}

Vector LogrankFit::scores_at_visits(const Vector& point, std::span<const double> weights,
                                    std::size_t orders) const {
  const std::vector<Bounds> probabilities =
      residual_probabilities(design_, point, weights, context_);
  std::vector<Vector> scores = legendre_scores(probabilities, orders);
  scores.insert(scores.begin(), logrank_scores(probabilities));
  return efficient_scores(design_, scores, weights);
}

Vector LogrankFit::score_at(const Vector& point, std::span<const double> weights) const {
  return at_visits_ ? totals_of(scores_at_visits(point, weights, 0), design_.terms)
                    : RiskSets(design_, point, weights).score();
}

Square LogrankFit::variance_at(const Vector& point) const {
  if (at_visits_)
    return cross_products(
        scores_at_visits(point, design_.weights, orders_of_scores(design_.size())), design_.terms);
  const RiskSets sets(design_, point, design_.weights);
  return has_plain_subjects(design_) ? sets.variance() : sets.robust_variance();
}

double LogrankFit::deviate_at(std::size_t term, double shift) const {
  const std::span<const double> of_term = row_of(design_.to_original, term);
  const Vector direction = times(sandwich(bread_, variance_), of_term);
  const Vector point = moved(root_.point, shift / dot(of_term, direction), direction);
  const Vector contrast = times(Square(bread_.transpose()), of_term);
  const double variance = dot(contrast, times(variance_at(point), contrast));
  return variance > 0
             ? std::abs(dot(contrast, score_at(point, design_.weights))) / std::sqrt(variance)
             : 0;
}

// The score is nearly linear over distances like the estimate's own error.
void LogrankFit::measure_at(const Vector& point) {
  const std::size_t p = design_.terms;
  variance_ = variance_at(point);
  // The search's own measure of distance needs no robust variance, which few clusters make
  // singular.
  precision_ = inverse(factor_with_ridge(at_visits_ || has_plain_subjects(design_)
                                             ? variance_
                                             : RiskSets(design_, point, design_.weights).variance(),
                                         1e-12 / static_cast<double>(design_.size())));
  const Square root = lower_root(spread_, 1e-12);
  const Square axes = root.transpose();
  const Vector lengths = design_.size() > 5000 ? Vector{1.5} : Vector{0.8, 1.4, 2};
  Square rises = scaled_identity(p, 0);
  context_.workers.for_each(p, [&](std::size_t k) {
    const Vector axis(row_of(axes, k).begin(), row_of(axes, k).end());
    for (const double length : lengths) {
      for (const double move : {length, -length}) {
        const Vector score = score_at(moved(point, move, axis), design_.weights);
        for (std::size_t j = 0; j < p; ++j)
          rises(k, j) += score[j] * move / (2 * dot(lengths, lengths));
      }
    }
  });
  const Square normal = times(rises, rises.transpose());
  bread_ = times(root,
                 times(inverse(factor_with_ridge(normal, 1e-10 * normal.trace() + 1e-300)), rises));
  spread_ = sandwich(bread_, variance_);
  // A coefficient without a bound must not send the next moves off too.
  for (std::size_t k = 0; k < p; ++k) {
    const double shrink = 1 / std::sqrt(std::max(1.0, spread_(k, k)));
    spread_.row(static_cast<Eigen::Index>(k)) *= shrink;
    spread_.col(static_cast<Eigen::Index>(k)) *= shrink;
  }
}

LogrankFit::Trial LogrankFit::try_point(Vector point, std::span<const double> weights) const {
  context_.workers.poll();
  Vector score = score_at(point, weights);
  const double statistic = dot(score, times(precision_, score));
  return {std::move(point), std::move(score), statistic};
}

/// Just past where the score turns against the one that it starts with.
LogrankFit::Trial LogrankFit::cross(const Trial& from, const Vector& step,
                                    std::span<const double> weights, Trial& best) const {
  const Vector against = times(precision_, from.score);
  Trial past = from;
  double low = 0;
  double high = kInfinity;
  // One coefficient has a true crossing, which is worth pinning down if that takes no NPMLE.
  for (int tried = 0; tried < (design_.terms == 1 && !at_visits_ ? 45 : 8) && low < 30; ++tried) {
    const double length = std::isinf(high) ? std::max(1.0, 2 * low) : (low + high) / 2;
    Trial own = try_point(moved(from.point, length, step), weights);
    if (own.statistic < best.statistic) best = own;
    const bool turned = dot(against, own.score) <= 0;
    (turned ? high : low) = length;
    if (turned || std::isinf(high)) past = std::move(own);
  }
  return past;
}

LogrankFit::Trial LogrankFit::search(Vector start, std::span<const double> weights,
                                     double enough) const {
  constexpr int kMostSteps = 60;
  const auto newton = [&](const Trial& at) {
    Vector step = times(bread_, at.score);
    as_vector(step) /= -std::max(1.0, std::sqrt(dot(step, step)));
    return step;
  };
  Trial here = try_point(std::move(start), weights);
  Trial best = here;
  for (int steps = 0; steps < kMostSteps && best.statistic > enough; ++steps) {
    const Vector step = newton(here);
    Trial next = try_point(moved(here.point, 1, step), weights);
    here =
        next.statistic < 0.7 * here.statistic ? std::move(next) : cross(here, step, weights, best);
    if (here.statistic < best.statistic) best = here;
    if (design_.terms == 1 && best.statistic < thresholds::kMostScoreAtRoot) break;
  }
  if (design_.terms > 1) return best;
  here = best;
  Vector step = newton(here);
  step[0] = std::copysign(std::max(std::abs(step[0]), 0.02 * std::sqrt(spread_(0, 0))), step[0]);
  return cross(here, step, weights, best);
}

GehanFit::Sandwich LogrankFit::sandwich_errors() const {
  return {sandwich(times(design_.to_original, bread_), variance_), {}, false};
}

Vector LogrankFit::bootstrap(std::size_t replicates, const Tick& tick) const {
  Vector refits(replicates * design_.terms, kUndefined);
  context_.workers.for_each(replicates, [&](std::size_t r) {
    Vector weights(design_.size());
    draw_multiplied_weights(design_, context_.options[kSeed], r, weights);
    const Trial found = search(root_.point, weights, 1e-2);
    if (found.statistic < 1)
      std::ranges::copy(times(design_.to_original, found.point), &refits[r * design_.terms]);
    tick(1);
  });
  return refits;
}

}  // namespace censtau::core
