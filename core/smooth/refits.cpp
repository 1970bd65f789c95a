#include "core/smooth/refits.hpp"

#include <numeric>

#include "core/numerics/lbfgs.hpp"

namespace censtau::core {
namespace {

// Along a flat ridge a slight gain is a long way: at 5e-5, replicates of a weakly identified tau
// stop half a standard error short.
constexpr double kTolerance = 1e-9;

/// Coordinates z about the fit, theta = centre + z W, in which its curvature is the identity. Going
/// to and from them is a product for a whole batch, in place of two triangular solves for each.
struct Whitening {
  explicit Whitening(const SmoothFit& fit)
      : kernels(fit.model.kernels()),
        centre(fit.fit.theta),
        precision(fit.model.precision(fit.fit.penalties)),
        to_theta(steering_near(fit.model, *fit.likelihood, fit.fit)->inverse_factor()),
        to_gradient(to_theta.transposed()) {}

  const DenseKernels& kernels;
  const Coefficients& centre;
  std::vector<double> precision;
  Matrix to_theta;
  Matrix to_gradient;
};

struct Point {
  Coefficients theta;  // Whitened, as is the gradient.
  double value = 0;
  Coefficients gradient{};
};
using Path = LbfgsPath<Point>;

/// Resamples that advance together.
class Group {
 public:
  Group(const SmoothFit& fit, const Whitening& whitening, std::vector<double> weights,
        Workers& workers)
      : fit_(fit),
        whitening_(whitening),
        workers_(workers),
        evaluations_(fit.likelihood->evaluations()),
        weights_(std::move(weights)),
        count_(weights_.size() / fit.observations->size()) {}

  void refit(std::span<Coefficients> found) {
    const std::unique_ptr<Mixture> all = evaluations_.backend().hold(*fit_.observations, weights_);
    std::vector<std::uint32_t> active(count_);
    std::iota(active.begin(), active.end(), 0);
    std::vector<Point> points(count_, {Coefficients(fit_.model.size())});
    evaluate(*all, active, points);
    std::vector<Path> paths(points.begin(), points.end());
    std::vector<State> states(count_);
    for (const std::uint32_t r : active) states[r] = aim(paths[r]);
    for (int round = 0; round < kMostRounds; ++round) {
      std::erase_if(active, [&](std::uint32_t r) { return states[r] != kSeeking; });
      if (active.empty()) break;
      points.clear();
      for (const std::uint32_t r : active) points.push_back({paths[r].next_trial()});
      evaluate(*all, active, points);
      for (std::size_t a = 0; a < active.size(); ++a) {
        const Path::Trial trial = paths[active[a]].judge(std::move(points[a]));
        if (trial != Path::Trial::kTooLong)
          states[active[a]] = trial == Path::Trial::kTaken ? aim(paths[active[a]]) : kStuck;
      }
    }
    points.clear();
    for (const Path& path : paths) points.push_back({path.point().theta});
    const Matrix theta = coefficients(points);
    std::vector<std::size_t> stragglers;
    for (std::size_t r = 0; r < count_; ++r) {
      found[r].assign(theta.row(r), theta.row(r) + theta.columns());
      if (states[r] != kConverged) stragglers.push_back(r);
    }
    MixtureBackend& backend = evaluations_.backend();
    fit_in_rounds(
        stragglers.size(), backend.fits_at_once(), backend, workers_,
        [&](std::size_t s, Evaluations own) { finish(stragglers[s], own, found[stragglers[s]]); });
  }

 private:
  static constexpr int kMostRounds = 100;
  enum State { kSeeking, kConverged, kStuck };

  static State aim(Path& path) {
    return path.aim([](Coefficients gradient) { return gradient; }) < kTolerance ? kConverged
                                                                                 : kSeeking;
  }

  /// A resample that the fit's curvature does not suit goes on with its own.
  void finish(std::size_t r, Evaluations evaluations, Coefficients& theta) const {
    const std::size_t size = fit_.observations->size();
    const Likelihood own(*fit_.observations, {&weights_[r * size], &weights_[r * size] + size},
                         evaluations);
    Fit start;
    start.theta = std::move(theta);
    Fit again = core::refit(fit_.model, own, fit_.fit.penalties, start, kTolerance);
    theta = again.converged ? std::move(again.theta) : Coefficients();
  }

  [[nodiscard]] Matrix coefficients(std::span<const Point> points) const {
    Matrix z(points.size(), fit_.model.size());
    for (std::size_t p = 0; p < points.size(); ++p) std::ranges::copy(points[p].theta, z.row(p));
    Matrix theta = times(whitening_.kernels, z, whitening_.to_theta);
    theta.view().rowwise() += as_const_vector(whitening_.centre).transpose();
    return theta;
  }

  void evaluate(Mixture& mixture, std::span<const std::uint32_t> which, std::span<Point> points) {
    const std::size_t size = fit_.model.size();
    Matrix rows = coefficients(points);
    std::vector<double> theta;
    for (std::size_t p = 0; p < points.size(); ++p)
      theta.insert(theta.end(), rows.row(p), rows.row(p) + size);
    std::vector<double> out(points.size() * (size + 1));
    evaluations_(MixtureTask{&mixture, &fit_.model, theta, which, out});
    for (std::size_t p = 0; p < points.size(); ++p) {
      const double* own = &out[p * (size + 1)];
      points[p].value = own[0];
      for (std::size_t k = 0; k < size; ++k) {
        const double pull = whitening_.precision[k] * rows(p, k);
        points[p].value -= pull * rows(p, k) / 2;
        rows(p, k) = own[k + 1] - pull;
      }
    }
    rows = times(whitening_.kernels, rows, whitening_.to_gradient);
    for (std::size_t p = 0; p < points.size(); ++p)
      points[p].gradient.assign(rows.row(p), rows.row(p) + size);
  }

  const SmoothFit& fit_;
  const Whitening& whitening_;
  Workers& workers_;
  Evaluations evaluations_;
  std::vector<double> weights_;
  std::size_t count_;
};

}  // namespace

Refits refit_resamples(const SmoothFit& fit, const Rows& rows, const Replicates& replicates,
                       const Context& context, const Tick& tick) {
  constexpr std::size_t kMostDrawn = std::size_t{1} << 23;
  const Whitening whitening(fit);
  const std::size_t units = rows.unit_count;
  const std::size_t each =
      std::min(fit.likelihood->evaluations().backend().replicates_at_once(),
               std::max<std::size_t>(8, kMostDrawn / std::max(units, rows.size())));
  Refits found(replicates.count);
  context.workers.for_each((replicates.count + each - 1) / each, [&](std::size_t g) {
    const Replicates some = replicates.part(g * each, each);
    Buffer<std::uint32_t> multiplicities(some.count * units);
    context.backend.draw(units, some, multiplicities);
    std::vector<double> weights;
    for (std::size_t r = 0; r < some.count; ++r) {
      const std::vector<double> own =
          row_weights(rows, std::span(multiplicities).subspan(r * units, units));
      weights.insert(weights.end(), own.begin(), own.end());
    }
    Group(fit, whitening, std::move(weights), context.workers)
        .refit(std::span(found).subspan(g * each, some.count));
    tick(some.count);
  });
  return found;
}

}  // namespace censtau::core
