// Fits that advance together. Each runs as if alone until it needs an evaluation; when all do,
// those are one batch for the backend.
#pragma once

#include <functional>

#include "core/backend/mixture.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

class Fitter;

/// Where one fit sends its evaluations.
class Evaluations {
 public:
  explicit Evaluations(MixtureBackend& backend, Fitter* fitter = nullptr)
      : backend_(&backend), fitter_(fitter) {}

  [[nodiscard]] MixtureBackend& backend() const { return *backend_; }
  void operator()(const MixtureTask& task) const;
  void operator()(const FactorTask& task) const;
  /// For parts of the fit that evaluate: side by side if it is alone, and else in turn.
  void for_each(Workers& workers, std::size_t count, const Workers::Task& part) const;

 private:
  MixtureBackend* backend_;
  Fitter* fitter_;
};

/// Runs fit(0) to fit(count - 1), `at_once` of them advancing together if that is more than 1.
void fit_in_rounds(std::size_t count, std::size_t at_once, MixtureBackend& backend,
                   Workers& workers, const std::function<void(std::size_t, Evaluations)>& fit);

}  // namespace censtau::core
