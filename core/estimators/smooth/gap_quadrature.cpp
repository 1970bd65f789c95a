#include "core/estimators/smooth/gap_quadrature.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

struct Node {
  double at;  // From 0 to 1/2; its mirror image is a node too.
  double weight;
};

/// Calls `visit(at, weight)` for a Gauss-Legendre rule on (0, 1) that can follow a gap through
/// `movement` Gaussians.
template <class Visit>
void for_each_node(double movement, Visit visit) {
  static constexpr std::array<Node, 7> kRules{{{0.2113248654051871, 0.5},
                                               {0.0694318442029737, 0.1739274225687269},
                                               {0.3300094782075719, 0.3260725774312731},
                                               {0.0198550717512319, 0.0506142681451881},
                                               {0.1016667612931866, 0.1111905172266872},
                                               {0.2372337950418355, 0.1568533229389436},
                                               {0.4082826787521751, 0.1813418916891810}}};
  if (movement < 0.01) return visit(0.5, 1.0);
  const std::size_t half = movement < 2.5 ? 1 : movement < 6 ? 2 : 4;
  for (const Node& node : std::span(kRules).subspan(half - 1, half)) {
    visit(node.at, node.weight);
    visit(1 - node.at, node.weight);
  }
}

}  // namespace

GapQuadrature::GapQuadrature(const Axis& first, const Axis& gap, double least_gap)
    : first_(first.scale),
      gap_(gap.scale),
      least_gap_(least_gap),
      x_grid_(first.grid),
      y_grid_(gap.grid),
      spacing_(1.2 * x_grid_.sd()),
      last_(static_cast<int>(std::ceil(kGridEdge / spacing_)) + 1),
      stride_(Matrix(0, y_grid_.size()).stride()),
      at_node_(stride_) {}

// Only a subject whose every possible gap is past the grid counts as censored at its edge. Doing so
// for each u would give the edge's Gaussians more than their share of the chances.
ScoreInterval GapQuadrature::gap_scores(const SerialRow& row, double u) const {
  const double high = row.second_right - u;
  // A gap of 0 has no logarithm; it is known to be below the least of the others.
  const ScoreInterval own = high > 0
                                ? ScoreInterval{gap_.score(row.second_left - u), gap_.score(high)}
                                : ScoreInterval{-kInfinity, gap_.score(least_gap_)};
  if (own.high < -kGridEdge && gap_.score(row.second_right - row.first_left) > -kGridEdge)
    return own;
  if (own.low > kGridEdge && gap_.score(row.second_left - row.first_right) < kGridEdge) return own;
  return within_grid(own);
}

/// How far the gap's scores move, in Gaussians, as the first time goes from a to b.
double GapQuadrature::movement(const SerialRow& row, double a, double b) const {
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
double* GapQuadrature::open_term(Atom atom) {
  const auto number = atoms_.emplace(atom, static_cast<std::uint32_t>(atoms_.size())).first->second;
  data_.terms.push_back({number, static_cast<std::uint32_t>(data_.terms.size())});
  y_.resize(y_.size() + stride_, 0.0);
  return &y_[y_.size() - stride_];
}

void GapQuadrature::add_gap(const SerialRow& row, double u, double factor, double* out) const {
  if (row.first_right == kInfinity)
    return y_grid_.add_components(-kInfinity, kInfinity, factor, out);
  const ScoreInterval z = gap_scores(row, u);
  const double density = z.low == z.high ? gap_.slope(row.second_left - u) : 1;
  y_grid_.add_components(z.low, z.high, density * factor, out);
}

/// One term for first times from `from` to `to`, over which one of the two factors hardly moves.
void GapQuadrature::add_whole(ScoreInterval scores, const SerialRow& row, double from, double to) {
  double* out = open_term({scores, false});
  if (row.first_right == kInfinity) return add_gap(row, 0, 1, out);
  if (from == -kInfinity) from = std::min(to, first_.time(-kGridEdge - 1));
  for_each_node(movement(row, from, to), [&](double at, double weight) {
    add_gap(row, std::lerp(from, to, at), weight, out);
  });
}

void GapQuadrature::add_between_knots(const SerialRow& row, double low, double high) {
  int cell = static_cast<int>(std::floor(low / spacing_ + 1e-9));
  open_term({{knot(cell), knot(cell)}, true});
  for (; low < high; low = knot(++cell)) {
    double* after = open_term({{knot(cell + 1), knot(cell + 1)}, true});
    double* before = after - stride_;
    const double end = std::min(high, knot(cell + 1));
    const double moved = movement(row, first_.time(low), first_.time(end));
    for_each_node(moved, [&](double at, double weight) {
      const double z = std::lerp(low, end, at);
      std::fill(at_node_.begin(), at_node_.end(), 0.0);
      add_gap(row, first_.time(z), weight * (end - low), at_node_.data());
      const double along = std::clamp(z / spacing_ - cell, 0.0, 1.0);
      for (std::size_t j = 0; j < stride_; ++j) {
        before[j] += (1 - along) * at_node_[j];
        after[j] += along * at_node_[j];
      }
    });
  }
}

void GapQuadrature::expect(std::span<const SerialRow> rows) {
  double terms = 0;
  for (const SerialRow& row : rows) {
    const double high = row.first_right < kInfinity ? first_.score(row.first_right) : -kInfinity;
    const double span =
        std::min(high, knot(last_)) - std::max(first_.score(row.first_left), knot(-last_));
    terms += row.first_left == row.first_right ? 1 : 3 + std::max(0.0, span) / spacing_;
  }
  const double entries = terms * static_cast<double>(stride_);
  require_memory(sizeof(double) * entries,
                 "a grid of " + std::to_string(y_grid_.size()) + " points");
  y_.reserve(static_cast<std::size_t>(entries));
}

void GapQuadrature::add(const SerialRow& row) {
  data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
  const ScoreInterval z =
      within_grid({first_.score(row.first_left), first_.score(row.first_right)});
  if (z.high - z.low < spacing_ / 4) {
    const double point = std::round((z.low + z.high) / 2 / spacing_ * 6) * spacing_ / 6;
    return add_whole({point, point}, row, row.first_left, row.first_right);
  }
  if (z.low >= kGridEdge || z.high <= -kGridEdge)
    return add_whole(z, row, row.first_left, row.first_right);

  // Without a first event the gap says nothing, and the rest of the range is one term.
  const double low = std::max(z.low, knot(-last_));
  const int top =
      row.first_right == kInfinity ? static_cast<int>(std::ceil(low / spacing_)) : last_;
  const double high = std::min(z.high, knot(top));
  if (z.low < low) add_whole({-kInfinity, low}, row, row.first_left, first_.time(low));
  if (low < high) add_between_knots(row, low, high);
  if (high < z.high) add_whole({high, kInfinity}, row, first_.time(high), row.first_right);
}

MixtureData GapQuadrature::finish(std::array<IntervalTable, 2>& tables) {
  data_.starts.push_back(static_cast<std::uint32_t>(data_.terms.size()));
  // In order of score, so that neighbouring rows use neighbouring parts of the table.
  std::vector<std::uint32_t> place(atoms_.size());
  Matrix x(atoms_.size(), x_grid_.size());
  // Linear interpolation adds a sixth of the squared spacing to a density's variance.
  const double narrowed = std::sqrt(x_grid_.sd() * x_grid_.sd() - spacing_ * spacing_ / 6);
  std::uint32_t next = 0;
  for (const auto& [atom, number] : atoms_) {
    x_grid_.add_components(atom.scores.low, atom.scores.high, 1, x.row(next),
                           atom.knot ? narrowed : x_grid_.sd());
    place[number] = next++;
  }
  for (RowPair& term : data_.terms) term.x = place[term.x];
  tables = {IntervalTable(std::move(x)), IntervalTable(Matrix(y_grid_.size(), std::move(y_)))};
  data_.x = &tables[0];
  data_.y = &tables[1];
  return std::move(data_);
}

}  // namespace censtau::core
