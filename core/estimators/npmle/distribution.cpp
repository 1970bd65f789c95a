#include "core/estimators/npmle/distribution.hpp"

#include "core/data/derived_times.hpp"
#include "core/data/ranks.hpp"
#include "core/estimators/npmle/gap_npmle.hpp"
#include "core/estimators/npmle/npmle.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// One side of a rectangle, from the left end of one subject to the right end of another.
void add_side(Frame& frame, const std::string& axis, const Times& time, std::size_t from,
              std::size_t to) {
  frame.add({{axis + "_left", time.stated_left(from)}, {axis + "_right", time.stated_right(to)}});
  if (!time.has_moved_ends()) return;
  const bool left_closed =
      time.is_exact(from) || (time.moved_ends(from) & CENSTAU_LEFT_CLOSED) != 0;
  const bool right_open =
      time.right()[to] == kInfinity || (time.moved_ends(to) & CENSTAU_RIGHT_STRICT) != 0;
  frame.add({{axis + "_ends", std::string{left_closed ? '[' : '(', right_open ? ')' : ']'}}});
}

}  // namespace

Times bounded_below(const Sample& sample, const Times& first, Findings& findings) {
  if (first.censoring().left == 0) return first;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first.left()[i] > -kInfinity || first.right()[i] >= 0) continue;
    reject_row(sample.source_row(i), first.name(),
               "the time is left-censored below 0, so its gap has no bound; give an earliest time");
  }
  findings.warn(
      "earliest_time_assumed",
      {"{} first times are left-censored, and are taken to be after 0", first.censoring().left}, {},
      "give {--earliest} if a later bound is known");
  return from_earliest(first, 0);
}

Frame estimate_distribution(const Sample& sample, TimePair pair, const Context& context) {
  Frame frame;
  const Times& y = sample.times[pair.y];
  if (context.options[kDesign] == CENSTAU_DESIGN_SERIAL) {
    const Times x = bounded_below(sample, sample.times[pair.x], frame);
    const GapNpmle fit(Rows(sample, rank_times(x), rank_times(y)), x, y, context);
    for (const auto* margin : {&fit.first(), &fit.gap()}) {
      for (std::size_t p = 0; p < margin->points.size(); ++p) {
        if (margin->masses[p] < 1e-9) continue;
        frame.add({{"margin", margin == &fit.gap() ? "gap" : "first"},
                   {"time", margin->points[p]},
                   {"mass", margin->masses[p]}});
      }
    }
    fit.report(frame);
    return frame;
  }
  const Times& x = sample.times[pair.x];
  const bool bivariate = pair.x != pair.y;
  const Rows rows(sample, rank_times(x),
                  bivariate ? rank_times(y) : Buffer<shared::Rank>(x.size(), {0, 0}));
  const Npmle fit(rows, context);
  std::size_t s = 0;
  for (const Npmle::Bounds& bounding_rows : fit.bounds(rows)) {
    add_side(frame, "x", x, rows.subject(bounding_rows.x_left),
             rows.subject(bounding_rows.x_right));
    if (bivariate)
      add_side(frame, "y", y, rows.subject(bounding_rows.y_left),
               rows.subject(bounding_rows.y_right));
    frame.add({{"mass", fit.masses()[s++]}});
  }
  fit.report(frame);
  return frame;
}

}  // namespace censtau::core
