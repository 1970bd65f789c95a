#include "core/backend/mixture.hpp"

#include <algorithm>
#include <utility>

namespace censtau::core {

IntervalTable::IntervalTable(Matrix values)
    : probabilities(std::move(values)), bands(probabilities.rows()) {
  for (std::size_t r = 0; r < bands.size(); ++r) {
    auto& [begin, end] = bands[r];
    end = static_cast<std::uint32_t>(probabilities.columns());
    while (end > 0 && probabilities(r, end - 1) == 0) --end;
    while (begin < end && probabilities(r, begin) == 0) ++begin;
  }
}

void MixtureTask::load(shared::NewtonArrays arrays) const {
  std::fill_n(arrays.buffer, shared::NewtonArrays::length(arrays.stride), 0.0);
  std::ranges::copy(prior->mean, arrays.prior_mean());
  std::ranges::copy(prior->precision, arrays.prior_precision());
  std::ranges::copy(fit->theta, arrays.theta());
  if (inverse_hessian != nullptr)
    std::ranges::copy(inverse_hessian->flat(), arrays.inverse_hessian());
}

void MixtureTask::store(const shared::NewtonOutcome& outcome, const double* theta,
                        const double* covariance, const double* final_inverse_hessian) const {
  const std::size_t size = softmax->size();
  static_cast<shared::NewtonOutcome&>(*fit) = outcome;
  fit->theta.assign(theta, theta + size);
  if (!wants_covariance) return;
  for (const auto& [from, to] : {std::pair(covariance, &fit->covariance),
                                 std::pair(final_inverse_hessian, &fit->inverse_hessian)}) {
    to->reshape(size, size);
    std::copy_n(from, to->flat().size(), to->row(0));
  }
}

}  // namespace censtau::core
