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

/// Each subject's integral over the first time u, with the gap in (second_left - u,
/// second_right - u], as a short sum of terms.
///
/// The first time's Gaussians are interpolated linearly between knots that all subjects share, so
/// that their table stays short, and the gap's are integrated against each knot's hat function.
/// The knots must not depend on the second time: the chances of its intervals would then add up to
/// more than 1 for some Gaussians, and a large sample's fit would move its mass there.
class GapQuadrature {
 public:
  /// `least_gap` is the smallest positive bound on a gap.
  GapQuadrature(const Axis& first, const Axis& gap, double least_gap);

  /// Makes room for the rows, or fails if there is none.
  void expect(std::span<const SerialRow> rows);
  void add(const SerialRow& row);
  /// Fills the tables of the first time and the gap, to which the data then points.
  MixtureData finish(std::array<IntervalTable, 2>& tables);

 private:
  /// A row of the first time's table: the Gaussians over some scores, or at a knot.
  struct Atom {
    ScoreInterval scores;
    bool knot;

    bool operator<(const Atom& other) const {
      return scores != other.scores ? scores < other.scores : knot < other.knot;
    }
  };

  [[nodiscard]] double knot(int number) const { return number * spacing_; }
  [[nodiscard]] ScoreInterval gap_scores(const SerialRow& row, double u) const;
  [[nodiscard]] double movement(const SerialRow& row, double a, double b) const;

  double* open_term(Atom atom);
  void add_gap(const SerialRow& row, double u, double factor, double* out) const;
  void add_whole(ScoreInterval scores, const SerialRow& row, double from, double to);
  void add_between_knots(const SerialRow& row, double low, double high);

  const Scale& first_;
  const Scale& gap_;
  double least_gap_;
  const Grid& x_grid_;
  const Grid& y_grid_;
  double spacing_;
  int last_;
  std::size_t stride_;
  std::map<Atom, std::uint32_t> atoms_;
  Buffer<double> y_;
  std::vector<double> at_node_;
  MixtureData data_;
};

}  // namespace censtau::core
