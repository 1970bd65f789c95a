#include "core/backend/mixture.hpp"

#include <numeric>

#include "core/numerics/cholesky.hpp"

namespace censtau::core {

TermsByRow::TermsByRow(const MixtureData& data)
    : starts(data.x->rows() + 1), entries(data.terms.size()) {
  for (const RowPair term : data.terms) ++starts[term.x + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> next = starts;
  for (std::uint32_t i = 0; i < data.size(); ++i) {
    for (std::uint32_t t = data.starts[i]; t < data.starts[i + 1]; ++t)
      entries[next[data.terms[t].x]++] = {data.terms[t].y, i};
  }
}

void factor_on_host(const DenseKernels& kernels, const FactorTask& task) {
  if (task.upper == nullptr) {
    std::ranges::copy(Cholesky::inverse_diagonal(kernels, *task.given),
                      task.inverse_diagonal.begin());
  } else if (auto found = Cholesky::factor(kernels, *task.given, task.diagonal)) {
    *task.upper = std::move(*found).upper();
  }
}

}  // namespace censtau::core
