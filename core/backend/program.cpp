#include "core/backend/program.hpp"

#include <algorithm>
#include <utility>

namespace censtau::core {

double fraction_of_work(const GapPlan& plan, std::size_t first_gap, std::size_t end_gap) {
  const auto work_from = [&](std::size_t gap) {
    const double longer =
        std::max(0.0, 1 - static_cast<double>(gap) / static_cast<double>(plan.gaps.size()));
    return longer * longer;
  };
  return work_from(first_gap) - work_from(end_gap);
}

// The square of a replicate's size must stay below 2^53.
constexpr std::size_t kLargestCountedReplicate = std::size_t{1} << 26;

Program::Program(std::size_t units, std::size_t largest_unit)
    : units_(units),
      workspace_(units),
      next_offset_(units),
      largest_count_(units * largest_unit),
      counts_only_(largest_count_ <= kLargestCountedReplicate) {}

Column Program::new_column(std::size_t size) {
  next_offset_ += size;
  workspace_ = std::max(workspace_, next_offset_);
  return {next_offset_ - size, size};
}

void Program::reuse_workspace() {
  next_offset_ = units_;
  if (sections_.back() < steps_.size()) sections_.push_back(steps_.size());
}

void Program::swap_sweep_plans(std::vector<SweepPlan>& plans) {
  std::size_t next = 0;
  for (Step& step : steps_) {
    auto* sweep = std::get_if<Sweep>(&step);
    if (sweep == nullptr) continue;
    if (next == plans.size()) plans.emplace_back();
    std::swap(sweep->plan, plans[next++]);
  }
}

Column Program::gather(Column in, std::vector<std::uint32_t> starts,
                       std::vector<std::uint32_t> index, std::vector<double> coefficient) {
  const Column out = new_column(starts.empty() ? index.size() : starts.size() - 1);
  counts_only_ = counts_only_ && coefficient.empty();
  steps_.emplace_back(Gather{in, out, std::move(starts), std::move(index), std::move(coefficient)});
  return out;
}

Output Program::sum(Column a, std::optional<Column> b) {
  // If this section already computes the same sum, its output is reused.
  const auto same = [](Column p, Column q) { return p.offset == q.offset && p.size == q.size; };
  for (const Step& step : std::span(steps_).subspan(sections_.back())) {
    const auto* earlier = std::get_if<Sum>(&step);
    if (earlier == nullptr || !same(earlier->a, a)) continue;
    if (earlier->b && b ? same(*earlier->b, *b) : !earlier->b && !b) return earlier->out;
  }
  steps_.emplace_back(Sum{a, b, outputs_});
  return outputs_++;
}

Output Program::total(Column column) { return sum(column, std::nullopt); }

Output Program::dot(Column a, Column b) { return sum(a, b); }

Output Program::sweep(Column source, Column target, SweepPlan plan) {
  const Output source_total = total(source);
  const Output target_total = total(target);
  tree_nodes_ = std::max<std::size_t>(tree_nodes_, plan.slots + 1);
  steps_.emplace_back(Sweep{source, target, source_total, target_total, std::move(plan), outputs_});
  return outputs_++;
}

template <class StepType>
Column Program::add_real(StepType step, std::size_t size) {
  counts_only_ = false;
  const Column out = step.out = new_column(size);
  steps_.emplace_back(std::move(step));
  return out;
}

Column Program::scale(Column in, Column table, std::vector<std::uint32_t> index) {
  return add_real(Multiply{in, table, std::move(index), {}}, in.size);
}

Column Program::censoring_curve(Column leaving) {
  return add_real(CensoringCurve{leaving, {}}, leaving.size / 2 + 2);
}

Column Program::presmoothed_jumps(Column mass, Column probability) {
  return add_real(PresmoothedJumps{mass, probability, {}}, mass.size);
}

Column Program::logistic(Column mass, std::vector<shared::LogisticRow> rows) {
  return add_real(Logistic{mass, std::move(rows), {}}, mass.size);
}

Column Program::gap_sums(Column mass, Column curve, GapPlan plan, std::size_t size) {
  return add_real(GapSums{mass, curve, std::move(plan), {}}, size);
}

Column Program::surface(Column mass, Column self_mass, SurfacePlan plan) {
  const std::size_t size = shared::surface_entries(plan.y_bins);
  return add_real(Surface{mass, self_mass, std::move(plan), {}}, size);
}

Column Program::event_surface(EventSurface step) {
  const std::size_t size =
      shared::event_surface_entries(step.plan.x_bins, step.plan.y_bins, step.probes.size());
  return add_real(std::move(step), size);
}

Column Program::rank_scores(Column mass) { return add_real(RankScores{mass, {}}, mass.size); }

Column Program::on_host(Column in, std::size_t size, HostFunction function,
                        HostAdjoint add_adjoints) {
  return add_real(HostStep{in, std::move(function), std::move(add_adjoints), {}}, size);
}

}  // namespace censtau::core
