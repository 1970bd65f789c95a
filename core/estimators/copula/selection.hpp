// Chooses the margins and then the family, each by AIC.
#pragma once

#include <functional>

#include "core/estimators/copula/model.hpp"
#include "core/inference/intervals.hpp"

namespace censtau::core::copula {

struct Candidate {
  NamedFamily family;
  FitState fit;
  double aic;
  /// The covariances by the observed information, and as sampled. They are empty if the fit is at
  /// no maximum, or its family is not plausible.
  RowMajor by_model{};
  RowMajor by_design{};
};

using OfTheta = std::function<double(const Theta&)>;

class Selection {
 public:
  Selection(const Sample& sample, const Context& context);

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const Layout& layout() const { return model_->layout; }
  [[nodiscard]] shared::Link link() const { return link_; }
  /// Those that converged, the best first. There may be none.
  [[nodiscard]] const std::vector<Candidate>& ranked() const { return ranked_; }
  [[nodiscard]] const Candidate& best() const { return ranked_.front(); }
  [[nodiscard]] shared::CopulaShape shape() const { return best().family.shape(link_); }
  [[nodiscard]] const FitState& independence() const { return independence_; }
  [[nodiscard]] const std::vector<double>& mean_covariates() const { return means_; }
  /// How many parameters the dependence has.
  [[nodiscard]] std::size_t dependence_terms() const;

  /// Of the best fit.
  [[nodiscard]] Theta slopes(const OfTheta& function) const;
  /// By the delta method; NaN if there is no covariance.
  [[nodiscard]] double covariance(const Theta& slopes, const Theta& other) const;
  /// The estimate and its error under each family that AIC cannot rule out, but for the best.
  [[nodiscard]] std::vector<RivalEstimate> under_rivals(
      const std::function<double(NamedFamily, const Theta&)>& function) const;
  [[nodiscard]] double standard_error(const OfTheta& function) const;

 private:
  void choose_margins(const Context& context);
  void add_family(NamedFamily family, const Theta& from, double tau);

  Subjects subjects_;
  std::vector<double> means_;
  std::unique_ptr<Model> model_;
  shared::Link link_{};
  FitState independence_;
  std::vector<Candidate> ranked_;
};

}  // namespace censtau::core::copula
