#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/backend/mixture.hpp"
#include "core/estimators/smooth/axis.hpp"

namespace censtau::core {

struct SerialRow {
  double first_left;
  double first_right;
  double second_left;
  double second_right;
};

/// Writes each subject's integral over the first time (gap_density.hpp) as a short sum of terms
/// x' c y. With z the first time's score and Y_k(z) component k's probability of the gaps that z
/// allows, the likelihood is the sum of c(j, k) integral(N_j(z) Y_k(z) dz). Interpolating N_j
/// linearly between knots z_m, with hat functions B_m, turns the integral into
///   the sum over m of N_j(z_m) integral(B_m(z) Y_k(z) dz).
/// So each knot gives one term. All subjects share the knots, which keeps the table of N_j short.
///
/// The knots must not depend on the second time: the probabilities of its intervals would then add
/// up to more than 1 for some components, and a large sample's fit would move its mass there.
/// tests/core/gap_quadrature_test.cpp checks that they add up to 1.
class GapQuadrature {
 public:
  /// `least_gap` is the smallest positive bound on a gap.
  GapQuadrature(const Axis& first, const Axis& gap, double least_gap);

  /// Reserves memory for the rows, and fails if there is not enough.
  void reserve(std::span<const SerialRow> rows);
  void add(const SerialRow& row);
  /// Fills the tables of the first time and the gap, to which the data then points.
  MixtureData finish(std::array<IntervalTable, 2>& tables);

 private:
  /// A row of the first time's table: the components' probabilities of an interval of scores, or
  /// their densities at a point or a knot.
  struct FirstTimeRow {
    ScoreInterval scores;
    bool knot;

    bool operator<(const FirstTimeRow& other) const {
      return scores != other.scores ? scores < other.scores : knot < other.knot;
    }
  };

  [[nodiscard]] double knot(int number) const { return number * knot_spacing_; }
  [[nodiscard]] ScoreInterval gap_scores(const SerialRow& row, double u) const;
  [[nodiscard]] double gap_movement(const SerialRow& row, double a, double b) const;

  double* start_term(FirstTimeRow first_time_row);
  void add_gap(const SerialRow& row, double u, double factor, double* gap_row) const;
  void add_single_term(ScoreInterval scores, const SerialRow& row, double from, double to);
  void add_between_knots(const SerialRow& row, double low, double high);

  const Scale& first_;
  const Scale& gap_;
  double least_gap_;
  const Grid& x_grid_;
  const Grid& y_grid_;
  double knot_spacing_;
  int last_knot_;
  std::size_t stride_;
  std::map<FirstTimeRow, std::uint32_t> first_time_rows_;
  Buffer<double> gap_table_;
  std::vector<double> at_node_;
  MixtureData data_;
};

}  // namespace censtau::core
