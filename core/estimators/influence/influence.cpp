#include "core/estimators/influence/influence.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/estimators/influence/curve_slopes.hpp"
#include "core/estimators/influence/pair_slopes.hpp"
#include "core/estimators/influence/surface_slopes.hpp"

namespace censtau::core {
namespace {

/// By central differences: a statistic is a plain ratio of a few sums.
std::vector<double> slopes_by_output(std::vector<double> outputs, const Statistic& statistic) {
  double largest = 0;
  for (const double output : outputs) largest = std::max(largest, std::abs(output));
  std::vector<double> slopes(outputs.size());
  for (std::size_t o = 0; o < outputs.size(); ++o) {
    const double own = outputs[o];
    const double step = std::max(1e-6 * std::abs(own), 1e-13 * largest);
    outputs[o] = own + step;
    const double above = statistic(outputs);
    outputs[o] = own - step;
    slopes[o] = (above - statistic(outputs)) / (2 * step);
    outputs[o] = own;
  }
  return slopes;
}

class Backwards {
 public:
  Backwards(SlopedColumns columns, std::vector<double> by_output, Workers& workers)
      : columns_(columns), by_output_(std::move(by_output)), workers_(workers) {}

  void take(const Step& step) {
    if (!std::holds_alternative<Sweep>(step)) finish_sweeps();
    std::visit([this](const auto& known) { this->pass(known); }, step);
    workers_.poll();
  }

  void finish_sweeps() { pass_back(std::exchange(sweeps_, {}), columns_, workers_); }

 private:
  void pass(const Sweep& step) {
    if (by_output_[step.out] != 0) sweeps_.push_back({&step, by_output_[step.out]});
  }

  void pass(const Sum& step) {
    const double slope = by_output_[step.out];
    if (slope == 0) return;
    const std::span by_a = columns_.slopes(step.a);
    if (!step.b) {
      for (double& entry : by_a) entry += slope;
      return;
    }
    const std::span by_b = columns_.slopes(*step.b);
    const std::span a = columns_.values(step.a);
    const std::span b = columns_.values(*step.b);
    for (std::size_t row = 0; row < a.size(); ++row) {
      by_a[row] += slope * b[row];
      by_b[row] += slope * a[row];
    }
  }

  template <class Known>
  void pass(const Known& step) {
    if (columns_.matters(step.out)) pass_column(step);
  }

  void pass_column(const Gather& step) {
    const std::span by_in = columns_.slopes(step.in);
    const std::span by_out = columns_.slopes(step.out);
    for (std::size_t row = 0, e = 0; row < by_out.size(); ++row) {
      for (; e < (step.starts.empty() ? row + 1 : step.starts[row + 1]); ++e)
        by_in[step.index[e]] += by_out[row] * (step.coefficient.empty() ? 1 : step.coefficient[e]);
    }
  }

  void pass_column(const Multiply& step) {
    const std::span in = columns_.values(step.in);
    const std::span table = columns_.values(step.table);
    const std::span by_in = columns_.slopes(step.in);
    const std::span by_table = columns_.slopes(step.table);
    const std::span by_out = columns_.slopes(step.out);
    for (std::size_t row = 0; row < by_out.size(); ++row) {
      by_in[row] += by_out[row] * table[step.index[row]];
      by_table[step.index[row]] += by_out[row] * in[row];
    }
  }

  void pass_column(const HostStep& step) {
    if (!step.pass_back) return;
    step.pass_back(columns_.values(step.in), columns_.values(step.out), columns_.slopes(step.out),
                   columns_.slopes(step.in));
  }

  template <class Known>
  void pass_column(const Known& step) {
    if constexpr (requires { pass_back(step, columns_); }) {
      pass_back(step, columns_);
    } else {
      pass_back(step, columns_, workers_);
    }
  }

  SlopedColumns columns_;
  std::vector<double> by_output_;
  Workers& workers_;
  std::vector<SlopedSweep> sweeps_;  // Neighbours, which wait to be taken side by side.
};

}  // namespace

Buffer<double> influence_by_unit(const Program& program, const Observed& observed,
                                 const Statistic& statistic, Workers& workers) {
  Buffer<double> slopes(observed.workspace.size(), 0.0);
  Backwards backwards({observed.workspace, slopes}, slopes_by_output(observed.outputs, statistic),
                      workers);
  for (std::size_t s = program.steps().size(); s-- > 0;) backwards.take(program.steps()[s]);
  backwards.finish_sweeps();
  slopes.resize(program.multiplicities().size);
  return slopes;
}

}  // namespace censtau::core
