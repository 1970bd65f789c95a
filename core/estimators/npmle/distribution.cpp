#include "core/estimators/npmle/distribution.hpp"

#include "core/data/derived_times.hpp"
#include "core/data/ranks.hpp"
#include "core/estimators/npmle/gap_npmle.hpp"
#include "core/estimators/npmle/npmle.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Adds the columns of one side of the rectangles, each from the left end of one row to the right
/// end of another.
void add_side(Frame& frame, const std::string& axis, const Times& time, const Rows& rows,
              std::span<const Npmle::Bounds> rectangles, std::uint32_t Npmle::Bounds::*left_row,
              std::uint32_t Npmle::Bounds::*right_row) {
  std::vector<double> lefts(rectangles.size());
  std::vector<double> rights(rectangles.size());
  std::vector<std::string> brackets;
  for (std::size_t s = 0; s < rectangles.size(); ++s) {
    const std::size_t from = rows.subject(rectangles[s].*left_row);
    const std::size_t to = rows.subject(rectangles[s].*right_row);
    lefts[s] = time.stated_left(from);
    rights[s] = time.stated_right(to);
    if (!time.has_moved_ends()) continue;
    const bool left_closed =
        time.is_exact(from) || (time.moved_ends(from) & CENSTAU_LEFT_CLOSED) != 0;
    const bool right_open =
        time.right()[to] == kInfinity || (time.moved_ends(to) & CENSTAU_RIGHT_STRICT) != 0;
    brackets.push_back({left_closed ? '[' : '(', right_open ? ')' : ']'});
  }
  frame.column(axis + "_left").numbers = std::move(lefts);
  frame.column(axis + "_right").numbers = std::move(rights);
  if (time.has_moved_ends()) frame.column(axis + "_ends").texts = std::move(brackets);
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
    const GapNpmle fit(Rows(sample, rank_times(x), rank_times(y)), x, y, context.workers,
                       context.share);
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
  const Buffer<shared::Rank> x_ranks = rank_times(x);
  context.workers.poll();
  const Rows rows(sample, x_ranks,
                  bivariate ? rank_times(y) : Buffer<shared::Rank>(x.size(), {0, 0}));
  context.workers.poll();
  const Npmle fit(rows, context, context.share);
  using Sides = Npmle::Bounds;
  const std::vector<Sides> rectangles = fit.bounds(rows);
  add_side(frame, "x", x, rows, rectangles, &Sides::x_left, &Sides::x_right);
  if (bivariate) add_side(frame, "y", y, rows, rectangles, &Sides::y_left, &Sides::y_right);
  frame.column("mass").numbers.assign(fit.masses().begin(), fit.masses().end());
  fit.report(frame);
  return frame;
}

}  // namespace censtau::core
