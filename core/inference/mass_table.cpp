#include "core/inference/mass_table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace censtau::core {
namespace {

/// Renumbers one time's cells so that all those below the window are one, and all those above
/// another.
struct WindowCells {
  WindowCells(std::span<const double> edges, Bounds bounds)
      : first(
            static_cast<std::size_t>(std::ranges::upper_bound(edges, bounds.low) - edges.begin())),
        end(bounds.high < kInfinity
                ? static_cast<std::size_t>(std::ranges::upper_bound(edges, bounds.high) -
                                           edges.begin())
                : edges.size() + 1) {}

  [[nodiscard]] std::size_t size() const { return end - first + 2; }
  [[nodiscard]] bool holds(std::size_t cell) const { return cell >= first && cell < end; }
  [[nodiscard]] std::size_t operator()(std::size_t cell) const {
    return std::clamp(cell + 1, first, end + 1) - first;
  }

  std::size_t first;
  std::size_t end;
};

}  // namespace

double tau_of_table(std::span<const double> masses, std::span<const double> x_edges,
                    std::span<const double> y_edges, const Window& window,
                    bool concordant_diagonal) {
  const WindowCells x(x_edges, window.x);
  const WindowCells y(y_edges, window.y);
  std::vector<double> table(x.size() * y.size());
  double score = 0;
  for (std::size_t k = 0, cell = 0; k <= x_edges.size(); ++k) {
    for (std::size_t l = 0; l <= y_edges.size(); ++l, ++cell) {
      table[x(k) * y.size() + y(l)] += masses[cell];
      if (concordant_diagonal && k == l && x.holds(k) && y.holds(l))
        score += masses[cell] * masses[cell];
    }
  }
  double usable = 1;
  // This holds, by column, the mass of the earlier rows. A cell is concordant with the part of it
  // in lower columns, and discordant with the part in higher ones.
  std::vector<double> earlier(y.size());
  for (std::size_t row = 0; row < x.size(); ++row) {
    const std::span row_masses = std::span(table).subspan(row * y.size(), y.size());
    double below = 0;
    double above = std::accumulate(earlier.begin(), earlier.end(), 0.0);
    for (std::size_t column = 0; column < row_masses.size(); ++column) {
      above -= earlier[column];
      score += 2 * row_masses[column] * (below - above);
      below += earlier[column];
      earlier[column] += row_masses[column];
    }
    // The pairs within the first or last row, or within the first or last column, are not usable.
    // Those within a corner cell are in both, and are subtracted only with the columns.
    if (row == 0 || row + 1 == x.size())
      usable -= std::pow(std::accumulate(row_masses.begin(), row_masses.end(), 0.0), 2) -
                row_masses.front() * row_masses.front() - row_masses.back() * row_masses.back();
  }
  usable -= earlier.front() * earlier.front() + earlier.back() * earlier.back();
  constexpr double kNextToNone = 1e-4;
  return usable > kNextToNone ? std::clamp(score / usable, -1.0, 1.0) : kUndefined;
}

}  // namespace censtau::core
