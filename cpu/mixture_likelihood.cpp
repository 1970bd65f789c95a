#include "cpu/mixture_likelihood.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "core/support/pace.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/mixture_likelihood.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// It must follow the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using core::Band;
using core::Matrix;
using Tag = hn::CappedTag<double, core::kRowPadding>;
using Vec = hn::Vec<Tag>;
using Block = MixturePlan::Block;
using Piece = MixturePlan::Piece;
using Term = MixturePlan::Term;
using Part = MixtureWorkspace::Part;
constexpr std::uint32_t kLanes = hn::MaxLanes(Tag());

HWY_INLINE Vec load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Vec value, double* to) { hn::StoreU(value, Tag(), to); }
HWY_INLINE Vec splat(double value) { return hn::Set(Tag(), value); }
HWY_INLINE double sum_of_lanes(Vec value) { return hn::GetLane(hn::SumOfLanes(Tag(), value)); }

HWY_INLINE Band in_whole_vectors(Band band) {
  return {band.begin / kLanes * kLanes, (band.end + kLanes - 1) / kLanes * kLanes};
}

class MixtureLikelihood : public SerialLoops {
 public:
  static constexpr double kUsualGradients = 25;

  MixtureLikelihood(const core::MixtureTask& task, MixtureWorkspace& workspace,
                    core::Workers& threads)
      : SerialLoops{threads},
        pace(threads, task.progress, kUsualGradients),
        transposed_(!workspace.plan.transposed_order.empty()),
        x_((transposed_ ? task.data->y : task.data->x)->probabilities),
        y_((transposed_ ? task.data->x : task.data->y)->probabilities),
        weights_(task.weights),
        basis_(task.softmax->view()),
        kernels_(task.softmax->kernels()),
        workspace_(workspace) {
    if (transposed_) transpose();
    // A part must be worth starting a thread for.
    constexpr std::size_t kTermsOfPart = 16'384;
    constexpr std::size_t kMostParts = 16;
    workspace_.parts.resize(
        std::clamp<std::size_t>(task.data->terms.size() / kTermsOfPart, 1, kMostParts));
    // Without the padding, these rows would all fall in the same few sets of the cache.
    const std::size_t wide_row = basis_.y_points * basis_.stride + core::kRowPadding;
    for (Part& part : workspace_.parts) {
      part.gradient_in_c.reshape(basis_.x_points, basis_.y_points);
      part.information.reshape(basis_.stride, basis_.stride);
      part.block_rows.reshape(MixturePlan::kBlockRows, basis_.y_points);
      part.block_scores.reshape(MixturePlan::kBlockRows, wide_row);
      part.scores.reshape(MixturePlan::kPieceSize, basis_.stride);
    }
    workspace_.likelihoods.resize(weights_.size());
    workspace_.basis_means.resize(basis_.stride);
    workspace_.c.reshape(basis_.x_points, basis_.y_points);
    workspace_.surplus.reshape(basis_.x_points, basis_.y_points);
    workspace_.weighted_basis.reshape(basis_.x_points, wide_row);
  }

  /// Returns the log-likelihood at theta, and writes its gradient.
  double evaluate(const double* theta, double* gradient) {
    pace.step();
    kernels_.combine_basis(basis_, theta, workspace_.c.row(0), workspace_.c.stride());
    kernels_.softmax(workspace_.c.row(0), basis_.x_points, basis_.y_points, workspace_.c.stride());
    for_each_part(&MixtureLikelihood::evaluate_part);
    Part& total = workspace_.parts.front();
    for (const Part& part : std::span(workspace_.parts).subspan(1)) {
      total.log_likelihood += part.log_likelihood;
      total.gradient_in_c += part.gradient_in_c;
    }
    const std::size_t count = workspace_.c.flat().size();
    const double* c = workspace_.c.row(0);
    const double* gradient_in_c = total.gradient_in_c.row(0);
    double* surplus = workspace_.surplus.row(0);
    // The sum of c times the gradient in c is sum_i(w), apart from the floor on the likelihoods.
    Vec total_weight = hn::Zero(Tag());
    for (std::size_t e = 0; e < count; e += kLanes)
      total_weight = hn::MulAdd(load(c + e), load(gradient_in_c + e), total_weight);
    total_weight = hn::SumOfLanes(Tag(), total_weight);
    for (std::size_t e = 0; e < count; e += kLanes)
      store(hn::Mul(load(c + e), hn::Sub(load(gradient_in_c + e), total_weight)), surplus + e);
    kernels_.project_on_basis(basis_, surplus, workspace_.surplus.stride(), gradient);
    return total.log_likelihood;
  }

  /// Writes the three parts of the Hessian (see shared::NewtonArrays) at the last theta evaluated.
  void second_derivatives(const shared::NewtonArrays& arrays) {
    kernels_.project_on_basis(basis_, workspace_.c.row(0), workspace_.c.stride(),
                              workspace_.basis_means.data());
    tabulate_weighted_basis();
    for_each_part(&MixtureLikelihood::sum_information_of_part);
    Matrix& information = workspace_.parts.front().information;
    for (const Part& part : std::span(workspace_.parts).subspan(1)) information += part.information;
    std::ranges::copy(information.flat(), arrays.information());
    sum_over_grid(-1, arrays.deficit());
    sum_over_grid(1, arrays.excess());
    for (double* matrix : {arrays.information(), arrays.deficit(), arrays.excess()}) {
      for (std::size_t t = 0; t < basis_.stride; ++t) {
        for (std::size_t u = 0; u < t; ++u)
          matrix[u * basis_.stride + t] = matrix[t * basis_.stride + u];
      }
    }
  }

  core::Pace pace;

 private:
  void transpose() {
    std::swap(basis_.x_points, basis_.y_points);
    for (shared::RowOfPoint* row : {&basis_.first_row, &basis_.second_row})
      std::swap(row->per_x, row->per_y);
    workspace_.transposed_weights.resize(weights_.size());
    std::ranges::transform(workspace_.plan.transposed_order, workspace_.transposed_weights.begin(),
                           [&](std::uint32_t i) { return weights_[i]; });
    weights_ = workspace_.transposed_weights;
  }

  void for_each_part(void (MixtureLikelihood::*work)(std::size_t)) {
    workers.poll();
    if (workspace_.parts.size() == 1) return (this->*work)(0);
    workers.for_each(workspace_.parts.size(), std::bind_front(work, this));
  }

  void evaluate_part(std::size_t number) {
    Part& part = workspace_.parts[number];
    part.log_likelihood = 0;
    std::ranges::fill(part.gradient_in_c.flat(), 0.0);
    for (std::size_t p = number; p < workspace_.plan.pieces.size(); p += workspace_.parts.size()) {
      const Piece& piece = workspace_.plan.pieces[p];
      double* likelihoods = &workspace_.likelihoods[piece.first];
      std::fill_n(likelihoods, piece.size, 0.0);
      for (const Block& block : workspace_.plan.blocks_of(piece))
        add_likelihoods(block, part.block_rows, likelihoods);
      std::array<double, MixturePlan::kPieceSize> multipliers;
      part.log_likelihood += take_logarithms(piece, multipliers.data());
      for (const Block& block : workspace_.plan.blocks_of(piece))
        add_gradient(block, multipliers.data(), part);
    }
  }

  /// Adds x' c y of each of the block's terms to its observation's likelihood.
  void add_likelihoods(const Block& block, Matrix& rows, double* likelihoods) const {
    const Band columns = in_whole_vectors(block.y_band);
    const Matrix& c = workspace_.c;
    kernels_.multiply_add({block.x_rows, columns.size(), block.x_band.size(),
                           x_.row(block.first_x) + block.x_band.begin, x_.stride(), 1,
                           c.row(block.x_band.begin) + columns.begin, c.stride(),
                           rows.row(0) + columns.begin, rows.stride(), false, true});
    for (const Term& term : block.terms) {
      const double* x_c = rows.row(term.row_in_block);
      const double* y = y_.row(term.y);
      Vec sum = hn::Zero(Tag());
      for (std::size_t k = term.y_band.begin / kLanes * kLanes; k < term.y_band.end; k += kLanes)
        sum = hn::MulAdd(load(x_c + k), load(y + k), sum);
      likelihoods[term.observation_in_piece] += sum_of_lanes(sum);
    }
  }

  /// Returns the piece's sum of w log L, and writes each observation's multiplier w / L.
  double take_logarithms(const Piece& piece, double* multipliers) const {
    const double* likelihoods = &workspace_.likelihoods[piece.first];
    const double* weights = &weights_[piece.first];
    Vec sums = hn::Zero(Tag());
    std::size_t i = 0;
    for (; i + kLanes <= piece.size; i += kLanes) {
      const Vec likelihood = hn::Add(load(likelihoods + i), splat(shared::kLeastLikelihood));
      sums = hn::MulAdd(load(weights + i), hn::Log(Tag(), likelihood), sums);
      store(hn::Div(load(weights + i), likelihood), multipliers + i);
    }
    double sum = sum_of_lanes(sums);
    for (; i < piece.size; ++i) {
      const double likelihood = likelihoods[i] + shared::kLeastLikelihood;
      sum += weights[i] * std::log(likelihood);
      multipliers[i] = weights[i] / likelihood;
    }
    return sum;
  }

  /// Adds the block's part of the gradient in c, sum_i(w x y' / L). The terms that share a row of
  /// x's table are summed first, so that one matrix product does the rest.
  void add_gradient(const Block& block, const double* multipliers, Part& part) const {
    double* const rows = part.block_rows.row(0);
    const double* const y_table = y_.row(0);
    const std::size_t stride = y_.stride();
    const Band columns = in_whole_vectors(block.y_band);
    std::ranges::fill(part.block_rows.flat(), 0.0);
    for (const Term term : block.terms) {
      double* sums = rows + term.row_in_block * stride;
      const double* y = y_table + term.y * stride;
      const Vec multiplier = splat(multipliers[term.observation_in_piece]);
      for (std::size_t k = term.y_band.begin / kLanes * kLanes; k < term.y_band.end; k += kLanes)
        store(hn::MulAdd(multiplier, load(y + k), load(sums + k)), sums + k);
    }
    // The product is fastest on rows that come in fours.
    const std::size_t begin = block.x_band.begin / 4 * 4;
    const std::size_t end = std::min<std::size_t>((block.x_band.end + 3) / 4 * 4, x_.columns());
    kernels_.multiply_add({end - begin, columns.size(), block.x_rows, x_.row(block.first_x) + begin,
                           1, x_.stride(), rows + columns.begin, stride,
                           part.gradient_in_c.row(begin) + columns.begin, stride});
  }

  void tabulate_weighted_basis() {
    const shared::BasisView basis = basis_;  // The stores cannot alias a copy.
    for (std::size_t j = 0; j < basis.x_points; ++j) {
      double* entries = workspace_.weighted_basis.row(j);
      const double* c = workspace_.c.row(j);
      for (std::size_t k = 0; k < basis.y_points; ++k, entries += basis.stride) {
        const Vec weight = splat(c[k]);
        for (std::size_t t = 0; t < basis.stride; t += kLanes) {
          store(hn::Mul(hn::Mul(weight, load(basis.first(j, k) + t)), load(basis.second(j, k) + t)),
                entries + t);
        }
      }
    }
  }

  /// Computes one part's share of the outer-product information, sum_i(w s s').
  void sum_information_of_part(std::size_t number) {
    Part& part = workspace_.parts[number];
    const std::size_t stride = basis_.stride;
    const double* means = workspace_.basis_means.data();
    std::ranges::fill(part.information.flat(), 0.0);
    for (std::size_t p = number; p < workspace_.plan.pieces.size(); p += workspace_.parts.size()) {
      const Piece& piece = workspace_.plan.pieces[p];
      std::fill_n(part.scores.row(0), piece.size * stride, 0.0);
      for (const Block& block : workspace_.plan.blocks_of(piece)) add_scores(block, part);
      for (std::size_t i = 0; i < piece.size; ++i) {
        const double likelihood = workspace_.likelihoods[piece.first + i];
        const Vec scale =
            splat(std::sqrt(weights_[piece.first + i]) / (likelihood + shared::kLeastLikelihood));
        double* score = part.scores.row(i);
        for (std::size_t t = 0; t < stride; t += kLanes) {
          store(hn::Mul(scale, hn::NegMulAdd(splat(likelihood), load(means + t), load(score + t))),
                score + t);
        }
      }
      add_outer_products(part.scores, piece.size, part.information.row(0));
    }
  }

  /// Adds sum(x c y f) of each term to its observation's row of the scores.
  void add_scores(const Block& block, Part& part) const {
    const std::size_t stride = basis_.stride;
    const Matrix& table = workspace_.weighted_basis;
    const std::size_t first = block.y_band.begin * stride;
    kernels_.multiply_add({block.x_rows, block.y_band.size() * stride, block.x_band.size(),
                           x_.row(block.first_x) + block.x_band.begin, x_.stride(), 1,
                           table.row(block.x_band.begin) + first, table.stride(),
                           part.block_scores.row(0) + first, table.stride(), false, true});
    for (const Term term : block.terms) {
      const double* x_c_f = part.block_scores.row(term.row_in_block);
      double* score = part.scores.row(term.observation_in_piece);
      std::size_t t = 0;
      for (; t + 4 * kLanes <= stride; t += 4 * kLanes) add_score<4>(term, x_c_f + t, score + t);
      for (; t < basis_.size; t += kLanes) add_score<1>(term, x_c_f + t, score + t);
    }
  }

  template <std::size_t kVectors>
  HWY_INLINE void add_score(Term term, const double* x_c_f, double* score) const {
    const double* y = y_.row(term.y);
    std::array<Vec, kVectors> sums;
    for (std::size_t v = 0; v < kVectors; ++v) sums[v] = load(score + v * kLanes);
    for (std::size_t k = term.y_band.begin; k < term.y_band.end; ++k) {
      for (std::size_t v = 0; v < kVectors; ++v)
        sums[v] = hn::MulAdd(splat(y[k]), load(x_c_f + k * basis_.stride + v * kLanes), sums[v]);
    }
    for (std::size_t v = 0; v < kVectors; ++v) store(sums[v], score + v * kLanes);
  }

  /// Adds the outer products of the first `count` rows to a lower triangle.
  void add_outer_products(const Matrix& rows, std::size_t count, double* lower) const {
    const std::size_t stride = basis_.stride;
    kernels_.multiply_add(
        {stride, stride, count, rows.row(0), 1, stride, rows.row(0), stride, lower, stride, true});
  }

  /// Writes the sum of |surplus| (f - m) (f - m)' over the grid points whose surplus has this sign.
  void sum_over_grid(double sign, double* lower) {
    const shared::BasisView basis = basis_;  // The stores cannot alias a copy.
    const double* means = workspace_.basis_means.data();
    Matrix& rows = workspace_.parts.front().scores;
    std::fill_n(lower, basis.stride * basis.stride, 0.0);
    std::size_t count = 0;
    for (std::size_t j = 0; j < basis.x_points; ++j) {
      for (std::size_t k = 0; k < basis.y_points; ++k) {
        const double magnitude = sign * workspace_.surplus(j, k);
        if (magnitude < shared::kNegligibleSurplus) continue;
        const Vec scale = hn::Sqrt(splat(magnitude));
        double* row = rows.row(count);
        for (std::size_t t = 0; t < basis.stride; t += kLanes) {
          store(hn::Mul(scale, hn::MulSub(load(basis.first(j, k) + t), load(basis.second(j, k) + t),
                                          load(means + t))),
                row + t);
        }
        if (++count == rows.rows()) add_outer_products(rows, std::exchange(count, 0), lower);
      }
    }
    add_outer_products(rows, count, lower);
  }

  bool transposed_;
  const Matrix& x_;
  const Matrix& y_;
  std::span<const double> weights_;
  shared::BasisView basis_;
  const core::DenseKernels& kernels_;
  MixtureWorkspace& workspace_;
};

}  // namespace

void maximise(const core::MixtureTask& task, MixtureWorkspace& workspace, core::Workers& workers) {
  const shared::BasisView basis = task.softmax->view();
  workspace.newton_arrays.resize(shared::NewtonArrays::length(basis.stride));
  const shared::NewtonArrays arrays{workspace.newton_arrays.data(), basis.size, basis.stride};
  task.load(arrays);
  MixtureLikelihood likelihood(task, workspace, workers);
  task.store(shared::Newton(likelihood, arrays).maximise(task.settings()), arrays.theta(),
             arrays.information(), arrays.inverse_hessian());
  likelihood.pace.finish();
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void maximise_mixture(const core::MixtureTask& task, MixtureWorkspace& workspace,
                      core::Workers& workers, censtau_simd simd) {
  CENSTAU_FOR_SIMD(simd, maximise)(task, workspace, workers);
}

}  // namespace censtau::cpu
#endif
