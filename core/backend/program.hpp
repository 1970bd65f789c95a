// What a backend computes for each replicate: a short list of steps from the replicate's
// multiplicities to a few sums. Every replicate takes the same steps over the same rows, so a
// backend can put them side by side, one to a SIMD lane or a GPU thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "core/backend/shared/sums.hpp"

namespace censtau::core {

/// A run of non-negative values in each replicate's workspace.
struct Column {
  std::size_t offset = 0;
  std::size_t size = 0;
};

/// The position of a sum among a replicate's outputs.
using Output = std::size_t;

/// out[r] is the sum of coefficient[e] * in[index[e]] over row r's entries e.
struct Gather {
  Column in;
  Column out;
  std::vector<std::uint32_t> starts;  // Empty if each row has one entry.
  std::vector<std::uint32_t> index;
  std::vector<double> coefficient;  // Empty for all ones.
};

/// The sum of a[r], or of a[r] * b[r].
struct Sum {
  Column a;
  std::optional<Column> b;
  Output out = 0;
};

/// The path of a sweep. Each row is at most once a source and once a target.
struct SweepPlan {
  std::vector<shared::SweepSource> sources;
  std::vector<shared::SweepTarget> targets;
  std::uint32_t slots = 0;
};

/// The sum of source[i] * target[j] over the pairs (i, j) that the plan holds.
struct Sweep {
  Column source;
  Column target;
  Output source_total = 0;
  Output target_total = 0;
  SweepPlan plan;
  Output out = 0;
};

using Step = std::variant<Gather, Sum, Sweep>;

class Program {
 public:
  /// `largest_unit` is the most subjects that one unit holds.
  Program(std::size_t units, std::size_t largest_unit);

  /// How often the replicate holds each unit. The backend fills it in.
  [[nodiscard]] Column multiplicities() const { return {0, units_}; }

  Column gather(Column in, std::vector<std::uint32_t> starts, std::vector<std::uint32_t> index,
                std::vector<double> coefficient = {});
  Output total(Column column);
  Output dot(Column a, Column b);
  Output sweep(Column source, Column target, SweepPlan plan);

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] std::size_t workspace() const { return workspace_; }
  [[nodiscard]] std::size_t tree_nodes() const { return tree_nodes_; }
  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  /// Whether every column holds counts small enough for 32-bit lanes, and their products for
  /// exact doubles.
  [[nodiscard]] bool counts_only() const { return counts_only_; }

 private:
  Column new_column(std::size_t size);
  Output sum(Column a, std::optional<Column> b);

  std::size_t units_;
  std::vector<Step> steps_;
  std::size_t workspace_;
  std::size_t tree_nodes_ = 1;
  std::size_t outputs_ = 0;
  bool counts_only_;
};

}  // namespace censtau::core
