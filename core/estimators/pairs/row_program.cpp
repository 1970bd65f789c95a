#include "core/estimators/pairs/row_program.hpp"

#include <algorithm>

#include "core/data/key_sort.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {

RowProgram::RowProgram(Program& program, const Rows& rows)
    : program_(program), rows_(rows), mass_(program.multiplicities()) {
  const bool rows_are_units = rows.size() == rows.units.size() && rows.size() == rows.unit_count &&
                              std::is_sorted(rows.units.begin(), rows.units.end());
  if (!rows.frequencies.empty()) {
    const std::span counts = rows.frequencies.as_weights();
    mass_ = program.gather(mass_, rows.starts, rows.units, {counts.begin(), counts.end()});
  } else if (!rows_are_units || !rows.weights.empty()) {
    mass_ = program.gather(mass_, rows.starts, rows.units, rows.weights);
  }
}

Column RowProgram::self_mass() {
  if (rows_.weights.empty()) return mass_;
  if (!self_mass_) {
    std::vector<double> squares = rows_.weights;
    for (double& weight : squares) weight *= weight;
    self_mass_ =
        program_.gather(program_.multiplicities(), rows_.starts, rows_.units, std::move(squares));
  }
  return *self_mass_;
}

Column RowProgram::total_by_key(Column column, std::span<const std::uint32_t> keys) {
  const SortedItems sorted =
      sort_by_key(keys.size(), [&](std::uint32_t row) { return std::uint64_t{keys[row]}; });
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> index(keys.size());
  for (std::uint32_t p = 0; p < index.size(); ++p) {
    index[p] = sorted.item(p);
    if (!sorted.repeats(p)) starts.push_back(p);
  }
  starts.push_back(static_cast<std::uint32_t>(index.size()));
  return program_.gather(column, std::move(starts), std::move(index));
}

Column RowProgram::where(Column column, const std::function<bool(std::uint32_t)>& kept) {
  std::vector<std::uint32_t> starts{0};
  std::vector<std::uint32_t> index;
  for (std::uint32_t row = 0; row < column.size; ++row) {
    if (kept(row)) index.push_back(row);
    starts.push_back(static_cast<std::uint32_t>(index.size()));
  }
  return program_.gather(column, std::move(starts), std::move(index));
}

std::vector<double> evaluate(const Program& program, const Replicates& replicates,
                             const Context& context,
                             const std::function<double(std::span<const double>)>& statistic) {
  const std::size_t outputs = program.outputs();
  require_memory(
      static_cast<double>(replicates.count) * static_cast<double>((outputs + 1) * sizeof(double)),
      std::to_string(replicates.count) + " replicates");
  std::vector<double> sums(replicates.count * outputs);
  context.backend.run(program, replicates, sums, context.ticks(replicates.count));
  std::vector<double> values(replicates.count);
  for (std::size_t r = 0; r < values.size(); ++r)
    values[r] = statistic(std::span(sums).subspan(r * outputs, outputs));
  return values;
}

}  // namespace censtau::core
