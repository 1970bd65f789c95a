#include "core/estimators/influence/influence.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/estimators/influence/curve_adjoints.hpp"
#include "core/estimators/influence/pair_adjoints.hpp"
#include "core/estimators/influence/surface_adjoints.hpp"

namespace censtau::core {
namespace {

/// The statistic is a plain ratio of a few sums, so central differences give its gradient. The step
/// is relative to each output, with a floor for outputs that are 0.
std::vector<double> gradient_by_output(std::vector<double> outputs, const Statistic& statistic) {
  double largest = 0;
  for (const double output : outputs) largest = std::max(largest, std::abs(output));
  std::vector<double> gradient(outputs.size());
  for (std::size_t o = 0; o < outputs.size(); ++o) {
    const double output = outputs[o];
    const double step = std::max(1e-6 * std::abs(output), 1e-13 * largest);
    outputs[o] = output + step;
    const double above = statistic(outputs);
    outputs[o] = output - step;
    gradient[o] = (above - statistic(outputs)) / (2 * step);
    outputs[o] = output;
  }
  return gradient;
}

/// Takes a program's steps from last to first, and applies the chain rule to each.
class ReversePass {
 public:
  ReversePass(AdjointColumns columns, std::vector<double> d_outputs, Workers& workers,
              const Progress& progress)
      : columns_(columns),
        d_outputs_(std::move(d_outputs)),
        workers_(workers),
        progress_(progress) {}

  void take(const Step& step) {
    std::visit([this](const auto& known) { this->backward(known); }, step);
    workers_.poll();
  }

 private:
  // No step reads a sweep's sum, so the sweeps are reversed before all the other steps.
  void backward(const Sweep& /*step*/) {}

  void backward(const Sum& step) {
    const double adjoint = d_outputs_[step.out];
    if (adjoint == 0) return;
    const std::span d_a = columns_.adjoints(step.a);
    if (!step.b) {
      for (double& entry : d_a) entry += adjoint;
      return;
    }
    const std::span d_b = columns_.adjoints(*step.b);
    const std::span a = columns_.values(step.a);
    const std::span b = columns_.values(*step.b);
    for (std::size_t row = 0; row < a.size(); ++row) {
      d_a[row] += adjoint * b[row];
      d_b[row] += adjoint * a[row];
    }
  }

  template <class Known>
  void backward(const Known& step) {
    if (columns_.has_adjoint(step.out)) backward_column(step);
  }

  void backward_column(const Gather& step) {
    const std::span d_in = columns_.adjoints(step.in);
    const std::span d_out = columns_.adjoints(step.out);
    for (std::size_t row = 0, e = 0; row < d_out.size(); ++row) {
      for (; e < (step.starts.empty() ? row + 1 : step.starts[row + 1]); ++e)
        d_in[step.index[e]] += d_out[row] * (step.coefficient.empty() ? 1 : step.coefficient[e]);
    }
  }

  void backward_column(const Multiply& step) {
    const std::span in = columns_.values(step.in);
    const std::span table = columns_.values(step.table);
    const std::span d_in = columns_.adjoints(step.in);
    const std::span d_table = columns_.adjoints(step.table);
    const std::span d_out = columns_.adjoints(step.out);
    for (std::size_t row = 0; row < d_out.size(); ++row) {
      d_in[row] += d_out[row] * table[step.index[row]];
      d_table[step.index[row]] += d_out[row] * in[row];
    }
  }

  void backward_column(const GapSums& step) { add_adjoints(step, columns_, workers_, progress_); }

  void backward_column(const HostStep& step) {
    if (!step.add_adjoints) return;
    step.add_adjoints(columns_.values(step.in), columns_.values(step.out),
                      columns_.adjoints(step.out), columns_.adjoints(step.in));
  }

  template <class Known>
  void backward_column(const Known& step) {
    if constexpr (requires { add_adjoints(step, columns_); }) {
      add_adjoints(step, columns_);
    } else {
      add_adjoints(step, columns_, workers_);
    }
  }

  AdjointColumns columns_;
  std::vector<double> d_outputs_;
  Workers& workers_;
  const Progress& progress_;
};

}  // namespace

Influence::Influence(Program& program, Backend& backend, Workers& workers)
    : program_(program), workers_(workers) {
  std::vector<SweepPlan> plans;
  program.swap_sweep_plans(plans);
  observed_ = backend.observe(program);
  program.swap_sweep_plans(plans);
  for (const Step& step : program.steps()) {
    if (const auto* sweep = std::get_if<Sweep>(&step)) sweeps_.push_back(sweep);
  }
  slopes_.resize(sweeps_.size());
  workers.for_each(2 * sweeps_.size(), [&](std::size_t task) {
    const Sweep& sweep = *sweeps_[task / 2];
    if (task % 2 == 0) {
      observed_.outputs[sweep.out] = sweep_forwards(sweep, observed_, slopes_[task / 2]);
    } else {
      sweep_backwards(sweep, observed_, slopes_[task / 2]);
    }
  });
}

Buffer<double> Influence::by_unit(const Statistic& statistic, const Progress& progress) const {
  const std::vector<double> d_outputs = gradient_by_output(observed_.outputs, statistic);
  Buffer<double> adjoints(observed_.workspace.size(), 0.0);
  const AdjointColumns columns{observed_.workspace, adjoints};
  for (std::size_t s = 0; s < sweeps_.size(); ++s)
    add_adjoints(*sweeps_[s], slopes_[s], d_outputs[sweeps_[s]->out], columns);
  ReversePass reverse_pass(columns, d_outputs, workers_, progress);
  for (std::size_t s = program_.steps().size(); s-- > 0;) reverse_pass.take(program_.steps()[s]);
  adjoints.resize(program_.multiplicities().size);
  return adjoints;
}

}  // namespace censtau::core
