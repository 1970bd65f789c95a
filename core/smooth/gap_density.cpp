#include "core/smooth/gap_density.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/data/derived_times.hpp"
#include "core/data/ranks.hpp"
#include "core/smooth/margin.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

struct SerialRow {
  double first_left;
  double first_right;
  double second_left;
  double second_right;
};

struct GapTables {
  Grid x_grid;
  Grid y_grid;
  Matrix x;
  Matrix y;
};

/// The integral over the first time, as a sum over cells of its scores. The cells are the same for
/// every subject, so the first time's table stays short.
class GapQuadrature {
 public:
  GapQuadrature(const Scale& first, const Scale& gap, double least_gap, Sizes sizes)
      : first_(first),
        gap_(gap),
        least_gap_(least_gap),
        tables_(std::make_shared<GapTables>(GapTables{Grid(sizes[0]), Grid(sizes[1]), {}, {}})),
        width_(0.8 * tables_->x_grid.sd()),
        last_(static_cast<int>(std::ceil((kGridEdge + tables_->x_grid.sd()) / width_))),
        stride_(Matrix(0, sizes[1]).stride()) {}

  void add(const SerialRow& row) {
    observations_.starts.push_back(static_cast<std::uint32_t>(observations_.terms.size()));
    const ScoreInterval z =
        within_grid({first_.score(row.first_left), first_.score(row.first_right)});
    if (z.high - z.low < width_) {
      const double point = std::round((z.low + z.high) / 2 / width_ * 4) * width_ / 4;
      return add_term({point, point}, 1, row, row.first_left, row.first_right);
    }
    const bool no_first_event = row.first_right == kInfinity;
    int cell = static_cast<int>(std::floor(std::max(z.low / width_, -last_ - 1.0)));
    if (z.low == -kInfinity) cell = std::max(cell, last_cell_at_start(row, z.high));
    for (double low = z.low; low < z.high; low = edge(++cell)) {
      const bool rest = no_first_event && low > z.low;
      const ScoreInterval whole{low == -kInfinity ? low : edge(cell),
                                rest ? kInfinity : edge(cell + 1)};
      const double high = std::min(z.high, whole.high);
      const double share = std::isinf(whole.high - whole.low) ? 1 : (high - low) / width_;
      // The first time's own ends, which may lie beyond the grid, bound the gap.
      add_term(whole, share, row, low == z.low ? row.first_left : first_.time(low),
               high == z.high ? row.first_right : first_.time(high));
      if (high == z.high) break;
    }
  }

  Observations finish() {
    observations_.starts.push_back(static_cast<std::uint32_t>(observations_.terms.size()));
    // In order of score, so that neighbouring rows use neighbouring parts of the table.
    std::vector<std::uint32_t> place(atoms_.size());
    tables_->x.reset(atoms_.size(), tables_->x_grid.size());
    std::uint32_t next = 0;
    for (const auto& [scores, number] : atoms_) {
      tables_->x_grid.add_components(scores.low, scores.high, 1, tables_->x.row(next));
      place[number] = next++;
    }
    for (RowPair& term : observations_.terms) term.x = place[term.x];
    tables_->y.reshape(observations_.terms.size(), tables_->y_grid.size());
    std::copy(y_.begin(), y_.end(), tables_->y.row(0));
    observations_.x_grid = &tables_->x_grid;
    observations_.y_grid = &tables_->y_grid;
    observations_.x = &tables_->x;
    observations_.y = &tables_->y;
    observations_.owner = tables_;
    return std::move(observations_);
  }

 private:
  [[nodiscard]] double edge(int cell) const {
    return cell < -last_ ? -kInfinity : cell > last_ ? kInfinity : cell * width_;
  }

  [[nodiscard]] ScoreInterval gap_scores(const SerialRow& row, double u) const {
    const double high = row.second_right - u;
    // A gap of 0 has no logarithm; it is known to be below the least of the others.
    if (high <= 0) return within_grid({-kInfinity, gap_.score(least_gap_)});
    return within_grid({gap_.score(row.second_left - u), gap_.score(high)});
  }

  /// How far the gap's scores move, in Gaussians, as the first time goes from a to b.
  [[nodiscard]] double movement(const SerialRow& row, double a, double b) const {
    const ScoreInterval from = gap_scores(row, a);
    const ScoreInterval to = gap_scores(row, b);
    const auto apart = [](double p, double q) {
      return std::abs(std::clamp(p, -kGridEdge, kGridEdge) - std::clamp(q, -kGridEdge, kGridEdge));
    };
    return std::max(apart(from.low, to.low), apart(from.high, to.high)) / tables_->y_grid.sd();
  }

  // On a log scale many cells lie so near 0 that the gap is the same in all, and they can be one.
  [[nodiscard]] int last_cell_at_start(const SerialRow& row, double high) const {
    int cell = -last_ - 1;
    const double start = first_.time(edge(-last_));
    while (edge(cell + 2) < high && (row.first_right == kInfinity ||
                                     movement(row, start, first_.time(edge(cell + 2))) < 0.5)) {
      ++cell;
    }
    return cell;
  }

  void add_term(ScoreInterval atom, double share, const SerialRow& row, double from, double to) {
    constexpr double kMostBytes = 4e9;
    const auto number =
        atoms_.emplace(atom, static_cast<std::uint32_t>(atoms_.size())).first->second;
    observations_.terms.push_back({number, static_cast<std::uint32_t>(observations_.terms.size())});
    if (static_cast<double>(y_.size() * sizeof(double)) > kMostBytes) {
      throw Failure(
          CENSTAU_OUT_OF_MEMORY,
          "the smooth fit of gap times needs more than 4 GB; round the times or take a sample");
    }
    y_.resize(y_.size() + stride_, 0.0);
    double* out = &y_[y_.size() - stride_];
    if (row.first_right == kInfinity)
      return tables_->y_grid.add_components(-kInfinity, kInfinity, share, out);
    if (from == -kInfinity) from = std::min(to, first_.time(-kGridEdge - 1));
    const int nodes = std::clamp(static_cast<int>(std::ceil(movement(row, from, to) / 1.5)), 1, 6);
    for (int node = 0; node < nodes; ++node) {
      const double u = std::lerp(from, to, (node + 0.5) / nodes);
      const ScoreInterval z = gap_scores(row, u);
      const double density = z.low == z.high ? gap_.slope(row.second_left - u) : 1;
      tables_->y_grid.add_components(z.low, z.high, density * share / nodes, out);
    }
  }

  const Scale& first_;
  const Scale& gap_;
  double least_gap_;
  std::shared_ptr<GapTables> tables_;
  double width_;
  int last_;
  std::size_t stride_;
  std::map<ScoreInterval, std::uint32_t> atoms_;
  Buffer<double> y_;
  Observations observations_;
};

}  // namespace

SmoothEstimate fit_gap_density(const Sample& sample, TimePair pair, const Context& context) {
  const Times& x = sample.times[pair.x];
  const Times& y = sample.times[pair.y];
  Rows rows(sample, rank_times(x), rank_times(y));
  const std::vector<double> weights = row_weights(rows);
  const double x_shift = half_time_unit(x);
  const double y_shift = half_time_unit(y);
  std::vector<SerialRow> serial;
  std::vector<WeightedInterval> firsts;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::uint32_t i = rows.subject(r);
    const double second_right = y.right()[i] + y_shift;
    const SerialRow& row = serial.emplace_back(
        SerialRow{x.left()[i] - x_shift, std::min(x.right()[i] + x_shift, second_right),
                  y.left()[i] - y_shift, second_right});
    firsts.push_back({row.first_left, row.first_right, weights[r]});
  }
  const auto scale = static_cast<censtau_scale>(context.options.smooth_scale);
  const Scale first = choose_scale(x.name(), firsts, context.options.smooth_x, scale);

  // The gap's scale need only be about right, so it takes each first time at its conditional
  // median.
  std::vector<WeightedInterval> gaps;
  double least_gap = kInfinity;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const SerialRow& row = serial[r];
    if (row.first_right == kInfinity) continue;
    const double u = row.first_left == row.first_right
                         ? row.first_left
                         : first.median_within(row.first_left, row.first_right);
    gaps.push_back({std::max(0.0, row.second_left - u), row.second_right - u, weights[r]});
    if (gaps.back().right > 0) least_gap = std::min(least_gap, gaps.back().right);
  }
  if (least_gap == kInfinity) least_gap = 1;
  for (WeightedInterval& gap : gaps) gap.right = gap.right > 0 ? gap.right : least_gap;
  const Scale gap = choose_scale("the gap", gaps, context.options.smooth_y, scale);

  const auto observe = [&](Sizes sizes) {
    GapQuadrature quadrature(first, gap, least_gap, sizes);
    for (const SerialRow& row : serial) {
      context.workers.poll();
      quadrature.add(row);
    }
    return quadrature.finish();
  };
  return {std::move(rows), !sample.clusters.empty(), {first, gap}, observe, context};
}

}  // namespace censtau::core
