#include "core/estimators/smooth/gap_quadrature.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

struct Node {
  /// It lies between 0 and 1/2, and its mirror image about 1/2 is a node too.
  double abscissa;
  double weight;
};

/// Calls `visit(abscissa, weight)` for a Gauss-Legendre rule on (0, 1). The rule has 1, 2, 4 or 8
/// nodes: more as the gap moves further, in standard deviations of a component.
template <class Visit>
void for_each_node(double gap_movement, Visit visit) {
  static constexpr std::array<Node, 7> kRules{{{0.2113248654051871, 0.5},
                                               {0.0694318442029737, 0.1739274225687269},
                                               {0.3300094782075719, 0.3260725774312731},
                                               {0.0198550717512319, 0.0506142681451881},
                                               {0.1016667612931866, 0.1111905172266872},
                                               {0.2372337950418355, 0.1568533229389436},
                                               {0.4082826787521751, 0.1813418916891810}}};
  if (gap_movement < 0.01) return visit(0.5, 1.0);
  const std::size_t half = gap_movement < 2.5 ? 1 : gap_movement < 6 ? 2 : 4;
  for (const Node& node : std::span(kRules).subspan(half - 1, half)) {
    visit(node.abscissa, node.weight);
    visit(1 - node.abscissa, node.weight);
  }
}

}  // namespace

GapQuadrature::GapQuadrature(const Axis& first, const Axis& gap, double least_gap)
    : first_(first.scale),
      gap_(gap.scale),
      least_gap_(least_gap),
      x_grid_(first.grid),
      y_grid_(gap.grid),
      knot_spacing_(1.2 * x_grid_.sd()),
      last_knot_(static_cast<int>(std::ceil(kGridEdge / knot_spacing_)) + 1),
      stride_(Matrix(0, y_grid_.size()).stride()),
      at_node_(stride_) {}

// Only a subject whose every possible gap is past the grid counts as censored at its edge.
// Censoring for each u separately would give the edge's components more than their share of the
// probability.
ScoreInterval GapQuadrature::gap_scores(const SerialRow& row, double u) const {
  const double high = row.second_right - u;
  // A gap of 0 has no logarithm; it is known to be below the least of the others.
  const ScoreInterval scores =
      high > 0 ? ScoreInterval{gap_.score(row.second_left - u), gap_.score(high)}
               : ScoreInterval{-kInfinity, gap_.score(least_gap_)};
  if (scores.high < -kGridEdge && gap_.score(row.second_right - row.first_left) > -kGridEdge)
    return scores;
  if (scores.low > kGridEdge && gap_.score(row.second_left - row.first_right) < kGridEdge)
    return scores;
  return within_grid(scores);
}

/// How far the gap's scores move, in standard deviations of a component, as the first time goes
/// from a to b.
double GapQuadrature::gap_movement(const SerialRow& row, double a, double b) const {
  if (row.first_right == kInfinity) return 0;
  const auto scores = [&](double u) {
    return std::array{gap_.score(row.second_left - u), gap_.score(row.second_right - u)};
  };
  const auto apart = [](double p, double q) {
    return std::abs(std::clamp(p, -kGridEdge, kGridEdge) - std::clamp(q, -kGridEdge, kGridEdge));
  };
  const std::array from = scores(a);
  const std::array to = scores(b);
  return std::max(apart(from[0], to[0]), apart(from[1], to[1])) / y_grid_.sd();
}

/// Starts a term, and returns its row of the gap's table, all zeros.
double* GapQuadrature::start_term(FirstTimeRow first_time_row) {
  const auto number =
      first_time_rows_.emplace(first_time_row, static_cast<std::uint32_t>(first_time_rows_.size()))
          .first->second;
  data_.terms.push_back({number, static_cast<std::uint32_t>(data_.terms.size())});
  gap_table_.resize(gap_table_.size() + stride_, 0.0);
  return &gap_table_[gap_table_.size() - stride_];
}

void GapQuadrature::add_gap(const SerialRow& row, double u, double factor, double* gap_row) const {
  if (row.first_right == kInfinity)
    return y_grid_.add_components(-kInfinity, kInfinity, factor, gap_row);
  const ScoreInterval z = gap_scores(row, u);
  const double jacobian = z.low == z.high ? gap_.derivative(row.second_left - u) : 1;
  y_grid_.add_components(z.low, z.high, jacobian * factor, gap_row);
}

/// Adds one term for all the first times from `from` to `to`, as the first time's row times the
/// mean of the gap's. That suits a range that is narrow or past the grid, or a row with no first
/// event.
void GapQuadrature::add_single_term(ScoreInterval scores, const SerialRow& row, double from,
                                    double to) {
  double* gap_row = start_term({scores, false});
  if (row.first_right == kInfinity) return add_gap(row, 0, 1, gap_row);
  if (from == -kInfinity) from = std::min(to, first_.time(-kGridEdge - 1));
  for_each_node(gap_movement(row, from, to), [&](double abscissa, double weight) {
    add_gap(row, std::lerp(from, to, abscissa), weight, gap_row);
  });
}

void GapQuadrature::add_between_knots(const SerialRow& row, double low, double high) {
  int cell = static_cast<int>(std::floor(low / knot_spacing_ + 1e-9));
  start_term({{knot(cell), knot(cell)}, true});
  for (; low < high; low = knot(++cell)) {
    double* after = start_term({{knot(cell + 1), knot(cell + 1)}, true});
    double* before = after - stride_;
    const double end = std::min(high, knot(cell + 1));
    const double moved = gap_movement(row, first_.time(low), first_.time(end));
    for_each_node(moved, [&](double abscissa, double weight) {
      const double z = std::lerp(low, end, abscissa);
      std::fill(at_node_.begin(), at_node_.end(), 0.0);
      add_gap(row, first_.time(z), weight * (end - low), at_node_.data());
      const double fraction = std::clamp(z / knot_spacing_ - cell, 0.0, 1.0);
      for (std::size_t j = 0; j < stride_; ++j) {
        before[j] += (1 - fraction) * at_node_[j];
        after[j] += fraction * at_node_[j];
      }
    });
  }
}

void GapQuadrature::reserve(std::span<const SerialRow> rows) {
  double terms = 0;
  for (const SerialRow& row : rows) {
    const double high = row.first_right < kInfinity ? first_.score(row.first_right) : -kInfinity;
    const double span = std::min(high, knot(last_knot_)) -
                        std::max(first_.score(row.first_left), knot(-last_knot_));
    terms += row.first_left == row.first_right ? 1 : 3 + std::max(0.0, span) / knot_spacing_;
  }
  const double entries = terms * static_cast<double>(stride_);
  require_memory(sizeof(double) * entries,
                 "a grid of " + std::to_string(y_grid_.size()) + " points");
  gap_table_.reserve(static_cast<std::size_t>(entries));
}

void GapQuadrature::add(const SerialRow& row) {
  data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
  const ScoreInterval z =
      within_grid({first_.score(row.first_left), first_.score(row.first_right)});
  // A narrow interval is taken as a point, which is rounded so that subjects share rows of the
  // table.
  if (z.high - z.low < knot_spacing_ / 4) {
    const double point = std::round((z.low + z.high) / 2 / knot_spacing_ * 6) * knot_spacing_ / 6;
    return add_single_term({point, point}, row, row.first_left, row.first_right);
  }
  if (z.low >= kGridEdge || z.high <= -kGridEdge)
    return add_single_term(z, row, row.first_left, row.first_right);

  // Without a first event the gap says nothing, and the rest of the range is one term.
  const double low = std::max(z.low, knot(-last_knot_));
  const int top =
      row.first_right == kInfinity ? static_cast<int>(std::ceil(low / knot_spacing_)) : last_knot_;
  const double high = std::min(z.high, knot(top));
  if (z.low < low) add_single_term({-kInfinity, low}, row, row.first_left, first_.time(low));
  if (low < high) add_between_knots(row, low, high);
  if (high < z.high) add_single_term({high, kInfinity}, row, first_.time(high), row.first_right);
}

MixtureData GapQuadrature::finish(std::array<IntervalTable, 2>& tables) {
  data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
  // The rows are put in order of score, so that neighbouring terms use neighbouring parts of the
  // table.
  std::vector<std::uint32_t> sorted_row(first_time_rows_.size());
  Matrix x(first_time_rows_.size(), x_grid_.size());
  // Linear interpolation adds a sixth of the squared spacing to a density's variance, so the
  // densities at the knots are narrowed by that much.
  const double narrowed_sd =
      std::sqrt(x_grid_.sd() * x_grid_.sd() - knot_spacing_ * knot_spacing_ / 6);
  std::uint32_t next = 0;
  for (const auto& [first_time_row, number] : first_time_rows_) {
    x_grid_.add_components(first_time_row.scores.low, first_time_row.scores.high, 1, x.row(next),
                           first_time_row.knot ? narrowed_sd : x_grid_.sd());
    sorted_row[number] = next++;
  }
  for (RowPair& term : data_.terms) term.x = sorted_row[term.x];
  tables = {IntervalTable(std::move(x)),
            IntervalTable(Matrix(y_grid_.size(), std::move(gap_table_)))};
  data_.x = &tables[0];
  data_.y = &tables[1];
  return std::move(data_);
}

}  // namespace censtau::core
