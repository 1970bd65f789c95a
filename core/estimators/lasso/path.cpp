#include "core/estimators/lasso/path.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "core/estimators/lasso/batches.hpp"
#include "core/estimators/lasso/finishing.hpp"
#include "core/estimators/lasso/near_pairs.hpp"
#include "core/estimators/regression/aft.hpp"
#include "core/support/memory.hpp"
#include "core/support/random.hpp"

namespace censtau::core {
namespace {

/// Up to here the bundle method is quick, and no number of ties troubles it.
constexpr std::size_t kFewTerms = 20;
constexpr std::size_t kLambdasOfStage = 4;
/// A penalty is plainly not the best if its validation loss after the proximal steps is this many
/// times an earlier one's. Finishing the folds' fits changes that loss by far less.
constexpr double kPlainlyWorse = 1.02;

/// Each subject's fold, numbered from 1, with clusters kept whole. Without clusters, the subjects
/// with two finite ends are dealt first, so that every fold has its share of events.
std::vector<std::uint32_t> deal_folds(const Sample& sample, const Standardised& data,
                                      std::size_t folds, std::uint64_t seed) {
  RandomStream random(seed, shared::Purpose::kFolds, 0);
  std::vector<std::pair<double, std::uint32_t>> units;
  for (std::uint32_t u = 0; u < sample.units(); ++u) {
    const bool open = sample.clusters.empty() && std::isinf(data.right[u] - data.left[u]);
    units.emplace_back(random.uniform() + (open ? 1 : 0), u);
  }
  std::ranges::sort(units);
  std::vector<std::uint32_t> of_unit(units.size());
  for (std::size_t place = 0; place < units.size(); ++place)
    of_unit[units[place].second] = static_cast<std::uint32_t>(1 + place % folds);
  std::vector<std::uint32_t> of_subject(sample.size);
  for (std::size_t i = 0; i < sample.size; ++i)
    of_subject[i] = of_unit[sample.clusters.empty() ? i : sample.clusters[i]];
  return of_subject;
}

class PathFitter {
 public:
  /// Fold 0 is the whole sample, and folds 1 to `folds` each leave out one part.
  PathFitter(const Sample& sample, const Times& time, std::size_t folds, Shown shown,
             const Context& context)
      : data_(sample, time),
        context_(context),
        shown_(shown),
        l1_ratio_(context.options[kL1Ratio]) {
    const Vector sample_weights = regression_weights(sample, context.options[kInverseClusterSize]);
    if (folds > 0) fold_of_ = deal_folds(sample, data_, folds, context.options[kSeed]);
    for (std::uint32_t fold = 0; fold <= folds; ++fold) {
      for (std::size_t i = 0; i < sample.size; ++i)
        weights_.push_back(fold > 0 && fold_of_[i] == fold ? 0 : sample_weights[i]);
      make_exact_shares(std::span(weights_).last(sample.size));
      const ResidualEnds ends(data_, weights_of(fold), Vector(sample.size));
      if (fold == 0) null_loss_ = ends.loss();
      latest_.push_back({fold,
                         {},
                         Vector(data_.terms()),
                         0,
                         0,
                         data_.term_scores(ends.beyond(0).subject_scores)});
    }
    // The least L1 penalty at which every coefficient is 0 is the largest absolute score there. It
    // is raised a little, so that rounding lets no term in.
    for (const double score : latest_[0].scores) l1_max_ = std::max(l1_max_, std::abs(score));
    l1_max_ *= 1 + 1e-9;
  }

  [[nodiscard]] const Standardised& data() const { return data_; }

  /// A geometric sequence, down from the lambda at which every coefficient is 0. With more terms
  /// than half the subjects it is shorter, since light penalties then only interpolate.
  [[nodiscard]] Vector default_lambdas() const {
    constexpr int kCount = 50;
    const double last_to_first = 2 * data_.terms() > data_.size() ? 0.1 : 0.01;
    const double first = std::max(l1_max_, 1e-12) / std::max(l1_ratio_, 0.01);
    Vector lambdas;
    for (int step = 0; step < kCount; ++step)
      lambdas.push_back(first * std::pow(l1_ratio_ < 0.1 ? last_to_first / 100 : last_to_first,
                                         step / (kCount - 1.0)));
    return lambdas;
  }

  /// The lambdas descend. Many terms go a few lambdas at a time, each stage starting from the last.
  std::vector<PathPoint> fit(Vector lambdas, bool may_end_early) {
    const bool few = data_.terms() <= kFewTerms;
    const Vector asked = lambdas;
    if (!few) add_intermediate_lambdas(lambdas);
    std::vector<PathPoint> points;
    while (points.size() < lambdas.size()) {
      const std::span rest = std::span(lambdas).subspan(points.size());
      const std::span stage = few ? rest : rest.first(std::min(rest.size(), kLambdasOfStage));
      std::vector<PenalisedFit> fits;
      for (const double lambda : stage) {
        for (const PenalisedFit& last : latest_)
          fits.push_back({last.fold,
                          {lambda * l1_ratio_, lambda * (1 - l1_ratio_) * data_.time_scale},
                          last.coefficients});
      }
      const Stage progress{
          static_cast<double>(points.size() + stage.size()) / static_cast<double>(lambdas.size()),
          may_end_early};
      few ? minimise_by_bundles(fits, data_, weights_, up_to(1)) : minimise_wide(fits, progress);
      for (std::size_t s = 0; s < stage.size(); ++s)
        points.push_back(
            summarise(stage[s], std::span(fits).subspan(s * latest_.size(), latest_.size())));
      for (const PathPoint& point : std::span(points).last(stage.size())) {
        if (point.validation_loss < least_validation_loss_ &&
            std::ranges::count(asked, point.lambda) > 0)
          least_validation_loss_ = point.validation_loss;
      }
      std::ranges::move(std::span(fits).last(latest_.size()), latest_.begin());
      if (may_end_early && only_overfits_after(points)) break;
    }
    context_.workers.advance(up_to(1).share);
    return points;
  }

 private:
  struct Stage {
    double share_of_lambdas;  // That are done at its end.
    bool may_end_early;
  };

  /// The context for work that brings the path's progress to `done`, if it is not there already.
  Context up_to(double done) {
    Context part = context_;
    part.share *= std::max(0.0, done - done_);
    done_ = std::max(done_, done);
    return part;
  }

  [[nodiscard]] std::span<const double> weights_of(std::size_t fold) const {
    return std::span(weights_).subspan(fold * data_.size(), data_.size());
  }

  /// Near interpolation most residuals tie, and each fit costs as much as all the earlier ones.
  [[nodiscard]] bool only_overfits_after(std::span<const PathPoint> points) const {
    const PenalisedFit& last = latest_[0];
    const auto unused = static_cast<std::size_t>(std::ranges::count(last.coefficients, 0));
    if (3 * (data_.terms() - unused) < data_.size()) return false;
    const double share_of_null_loss =
        (last.objective - last.penalty.of(last.coefficients)) / null_loss_;
    const auto best = std::ranges::min_element(points, {}, &PathPoint::validation_loss);
    return share_of_null_loss < 0.15 || (share_of_null_loss < 0.5 && points.end() - best > 5);
  }

  /// Inserts lambdas into long gaps, across which the last fit would be a poor guide to the terms
  /// that come in.
  void add_intermediate_lambdas(Vector& lambdas) const {
    constexpr double kStep = 0.85;
    if (l1_ratio_ == 0 || 4 * data_.terms() < data_.size()) return;
    Vector all;
    double last = l1_max_ / l1_ratio_;
    for (const double lambda : lambdas) {
      while (kStep * last > std::max(lambda, 1e-3 * l1_max_)) all.push_back(last *= kStep);
      all.push_back(lambda);
      last = std::min(last, lambda);
    }
    lambdas = std::move(all);
  }

  /// A lasso fit whose loss is 0 is the fit of every lighter penalty too.
  [[nodiscard]] bool interpolates(const PenalisedFit& fit) const {
    const double slight = std::max(1e-6, tolerance_of(fit.fold));
    return l1_ratio_ == 1 && fit.penalty.l1 > 0 && fit.gap < slight &&
           fit.objective - fit.penalty.of(fit.coefficients) < slight;
  }

  /// A fold's fit serves only to choose a penalty.
  static double tolerance_of(std::size_t fold) { return fold == 0 ? 1e-8 : 1e-4; }

  /// The folds' fits are the dearest where the penalty is far too light. There they are left
  /// unfinished, unless their validation loss will be shown.
  [[nodiscard]] Vector tolerances_of(std::span<const PenalisedFit> fits) const {
    Vector tolerances;
    for (const PenalisedFit& fit : fits) tolerances.push_back(tolerance_of(fit.fold));
    const std::size_t folds = latest_.size();
    const bool has_every_fold = std::ranges::none_of(
        latest_, [this](const PenalisedFit& last) { return interpolates(last); });
    if (shown_ == Shown::kEveryPoint || folds == 1 || !has_every_fold) return tolerances;
    for (std::size_t first = 0; first < fits.size(); first += folds) {
      if (validation_loss(fits.subspan(first, folds)) > kPlainlyWorse * least_validation_loss_)
        std::ranges::fill(std::span(tolerances).subspan(first + 1, folds - 1), kInfinity);
    }
    return tolerances;
  }

  void minimise_wide(std::span<PenalisedFit> all, Stage stage) {
    std::vector<PenalisedFit> unsolved;
    for (PenalisedFit& fit : all) {
      const PenalisedFit& last = latest_[fit.fold];
      if (!interpolates(last)) {
        unsolved.push_back(fit);
        continue;
      }
      const double loss = last.objective - last.penalty.of(last.coefficients);
      const double share = fit.penalty.l1 / last.penalty.l1;
      fit.objective = loss + fit.penalty.of(fit.coefficients);
      fit.gap = share * last.gap + (1 - share) * loss;
    }
    if (!unsolved.empty()) approach_and_finish(unsolved, stage);
    for (auto solved = unsolved.begin(); PenalisedFit & fit : all) {
      if (!interpolates(latest_[fit.fold])) fit = std::move(*solved++);
    }
  }

  void approach_and_finish(std::span<PenalisedFit> fits, Stage stage) {
    // The sequential strong rule (Tibshirani and others 2012) keeps a term if its absolute score at
    // the previous penalty exceeds 2 l1 - previous l1. finish_fit brings in any term that it
    // misses.
    const double lightest = fits.back().penalty.l1;
    const double previous_l1 = latest_[0].penalty.l1 > 0 ? latest_[0].penalty.l1 : l1_max_;
    const std::size_t more =
        l1_ratio_ < 1 ? data_.terms() : std::max<std::size_t>(200, data_.size());
    std::set<std::uint32_t> terms;
    for (const PenalisedFit& last : latest_) {
      if (interpolates(last)) continue;
      std::ranges::copy(terms_in_play(last, 2 * lightest - previous_l1, more),
                        std::inserter(terms, terms.end()));
    }
    approach_minima(fits, std::vector(terms.begin(), terms.end()), data_, weights_,
                    up_to(std::midpoint(done_, stage.share_of_lambdas)));
    // The finish's cost grows steeply with the terms, and a path that may end early does so at
    // about one term for every two subjects. So those terms too say how much of the work is done.
    const auto unused = static_cast<std::size_t>(std::ranges::count(fits.back().coefficients, 0));
    const double fullness =
        static_cast<double>(2 * (data_.terms() - unused)) / static_cast<double>(data_.size());
    const double by_terms =
        stage.may_end_early ? std::min(fullness * fullness, std::lerp(done_, 1.0, 0.8)) : 0;
    const Context finishing = up_to(std::max(stage.share_of_lambdas, by_terms));
    const Tick tick = finishing.ticks(fits.size());
    const Vector tolerances = tolerances_of(fits);
    context_.workers.for_each(fits.size(), [&](std::size_t f) {
      finish_fit(fits[f], data_, weights_of(fits[f].fold), tolerances[f],
                 unfused_kernels(context_.simd), context_.workers);
      tick(1);
    });
  }

  [[nodiscard]] PathPoint summarise(double lambda, std::span<const PenalisedFit> by_fold) const {
    const double scale = data_.time_scale;
    PathPoint point{lambda, by_fold[0].coefficients, scale * by_fold[0].objective,
                    scale * by_fold[0].gap};
    as_vector(point.standardised) *= scale;
    if (by_fold.size() > 1) point.validation_loss = validation_loss(by_fold);
    return point;
  }

  [[nodiscard]] double validation_loss(std::span<const PenalisedFit> by_fold) const {
    Vector held_out(data_.size());
    for (const PenalisedFit& fit : by_fold.subspan(1)) {
      const Vector fitted = data_.fitted(fit.coefficients);
      for (std::size_t i = 0; i < fitted.size(); ++i)
        held_out[i] += fold_of_[i] == fit.fold ? fitted[i] : 0;
    }
    return data_.time_scale * ResidualEnds(data_, weights_of(0), std::move(held_out)).loss();
  }

  Standardised data_;
  const Context& context_;
  Shown shown_;
  double l1_ratio_;
  std::vector<std::uint32_t> fold_of_;
  Vector weights_;
  std::vector<PenalisedFit> latest_;  // Each fold's last fit.
  double l1_max_ = 0;  // The largest absolute score at b = 0; this l1 keeps every b at 0.
  double null_loss_ = 0;
  double least_validation_loss_ = kInfinity;  // So far, among the lambdas that were asked for.
  double done_ = 0;  // The share of the path's progress that has been handed out.
};

}  // namespace

LassoPath fit_path(const Sample& sample, const Times& time, Shown shown, const Context& context) {
  const Numbers asked = context.options[kLasso];
  Vector lambdas(asked.begin(), asked.end());
  const bool validates = std::erase(lambdas, kInfinity) > 0 || lambdas.empty();
  const std::size_t folds =
      validates ? std::min<std::size_t>(context.options[kFolds], sample.units()) : 0;
  if (validates && sample.units() < 4)
    throw Failure(CENSTAU_INVALID_DATA, "cross-validation needs at least 4 subjects or clusters");
  if (std::ranges::count(lambdas, 0) > 0 && sample.covariates.size() >= sample.size)
    throw Failure(CENSTAU_INVALID_DATA,
                  "with as many covariates as subjects, a penalty of 0 has no single minimum");
  require_memory(4.0 * sizeof(double) * static_cast<double>(sample.size * sample.covariates.size()),
                 fmt::format("{} covariates", sample.covariates.size()));
  PathFitter fitter(sample, time, folds, shown, context);
  const bool by_default = lambdas.empty();
  if (by_default) lambdas = fitter.default_lambdas();
  const std::set<double, std::greater<>> descending(lambdas.begin(), lambdas.end());
  const std::vector<PathPoint> points =
      fitter.fit({descending.begin(), descending.end()}, by_default);
  LassoPath path{{}, fitter.data().deviations};
  for (const double lambda : lambdas) {
    const auto point = std::ranges::find(points, lambda, &PathPoint::lambda);
    if (point != points.end()) path.points.push_back(*point);
  }
  if (validates)
    path.chosen = std::ranges::min_element(path.points, {}, &PathPoint::validation_loss) -
                  path.points.begin();
  return path;
}

}  // namespace censtau::core
