#include "core/estimators/weighting/pair_ipcw.hpp"

#include <algorithm>
#include <array>

#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/weighting/censoring_model.hpp"
#include "core/estimators/weighting/censoring_weights.hpp"
#include "core/estimators/weighting/dabrowska.hpp"
#include "core/estimators/weighting/general_ipcw.hpp"
#include "core/estimators/weighting/surface_cells.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

enum class Weighting { kIndependent, kCommon, kSemicompeting };

/// Each sum over pairs is a dominance sweep (pairs/dominance.hpp), which adds up source[i] *
/// target[j] over the pairs with i strictly below j in two coordinates. That suffices because 1 / p
/// is a factor for i times a factor for j. In a concordant pair one member has both of the smaller
/// times, and carries the whole weight. In a discordant pair one member has m1 and the other m2.
///
/// An event at a time has an even rank, and a censoring there the odd rank after it. So "strictly
/// below" puts an event before a censoring at the same time, and leaves out tied events.
class PairIpcw final : public WeightedEstimator {
 public:
  /// `warnings` are about what the weighting assumes. Subjects whose y has a rank below `least_y`
  /// are in no pair.
  PairIpcw(Rows ranked_rows, Weighting weighting, bool has_ties, const RightCensoredPair& pair,
           std::uint32_t least_y, Findings warnings, Workers& workers)
      : WeightedEstimator(std::move(ranked_rows)),
        weighting_(weighting),
        reflected_(pair.reflected),
        x_window_(pair.windows[0]),
        y_window_(pair.windows[1]),
        warnings_(std::move(warnings)) {
    use_parallel_clocks();
    windowed_ = pair.windowed;
    for (auto* ranks : {&x_, &y_, &larger_}) ranks->reserve(rows().size());
    for (std::size_t r = 0; r < rows().size(); ++r) {
      x_.push_back(x_window_.censor_beyond_window(rows().x[r].low));
      y_.push_back(y_window_.censor_beyond_window(rows().y[r].low) |
                   (rows().y[r].low < least_y ? 1 : 0));
      larger_.push_back(larger_of(x_[r], y_[r]));
    }
    // The plans for the concordant pairs are the same under any weights, and are made meanwhile.
    std::vector<SweepPlan> concordant(has_ties ? 2 : 1);
    workers.for_each(1 + concordant.size(), [&](std::size_t task) {
      if (task == 0) return add_weights_and_discordant_sweeps(workers);
      concordant[task - 1] = plan_concordant(task == 2, workers);
    });
    const Column mass = program().mass();
    for (SweepPlan& plan : concordant)
      sweeps_.push_back(program()->sweep(both_events_weight_, mass, std::move(plan)));
    within_rows_ = program()->dot(inside(both_events_weight_), mass);
    self_ = program()->total(inside(self_pair_weight_));
  }

 private:
  /// The rank of max(x, y), which is observed only if both are. So its low bit, which marks a
  /// censoring, is set if either rank's is.
  static std::uint32_t larger_of(std::uint32_t x, std::uint32_t y) {
    return std::max(x, y) | ((x | y) & 1);
  }
  [[nodiscard]] std::uint32_t x_comparison_rank(std::uint32_t row) const {
    return x_window_.comparison_rank(x_[row]);
  }
  [[nodiscard]] std::uint32_t y_comparison_rank(std::uint32_t row) const {
    return y_window_.comparison_rank(y_[row]);
  }

  /// Zeroes the rows below the window, whose subjects it cannot order among themselves.
  Column inside(Column column) {
    if (x_window_.first + y_window_.first == 0) return column;
    return program().where(column, [this](std::uint32_t r) {
      return !x_window_.is_below(x_[r]) && !y_window_.is_below(y_[r]);
    });
  }

  void add_weights_and_discordant_sweeps(Workers& workers) {
    const std::vector<SweepSpec> sweeps =
        weighting_ == Weighting::kIndependent ? independent_weights()
        : weighting_ == Weighting::kCommon    ? univariate_weights()
                                              : semicompeting_weights();
    // The concordant sweeps need these totals. With no step between them, all the sweeps can run
    // side by side.
    program()->total(both_events_weight_);
    program()->total(program().mass());
    sweeps_ = add_sweeps(sweeps, workers);
    discordant_sweeps_ = sweeps_.size();
  }

  /// Setting the target's low bit moves it past the events that it is tied with. So `or_tied` takes
  /// the pairs that are before or tied in both times, and each row's pairs with itself.
  [[nodiscard]] SweepPlan plan_concordant(bool or_tied, Workers& workers) const {
    const std::uint32_t low_bit = or_tied ? 1 : 0;
    return plan_sweep(
        [this](std::uint32_t r) {
          return is_event(larger_[r]) ? Place({x_comparison_rank(r), y_comparison_rank(r)})
                                      : std::nullopt;
        },
        [=, this](std::uint32_t r) {
          return Place({x_[r] | low_bit, y_[r] | low_bit});
        },
        workers);
  }

  /// The sweep over discordant pairs. The source is the member that is first in x, the target is
  /// the one first in y, and y is flipped so that the source is below in both. A pair is kept only
  /// if the source's x is below `x_limit(target)`, and the target's y is below `y_limit(source)`.
  template <class XLimit, class YLimit>
  SweepSpec discordant(Column first_in_x, Column first_in_y, XLimit x_limit, YLimit y_limit) {
    return {first_in_x, first_in_y,
            [=, this](std::uint32_t r) {
              return is_event(x_[r])
                         ? Place({x_comparison_rank(r), flip(std::min(y_[r], y_limit(r)))})
                         : std::nullopt;
            },
            [=, this](std::uint32_t r) {
              return is_event(y_[r])
                         ? Place({std::min(x_[r], x_limit(r)), flip(y_comparison_rank(r))})
                         : std::nullopt;
            }};
  }
  static std::uint32_t unlimited(std::uint32_t /*row*/) { return UINT32_MAX; }

  template <class Weigh>
  void weigh_both_events(Weigh weigh) {
    both_events_weight_ = weigh(program().mass());
    self_pair_weight_ = rows().weights.empty() ? both_events_weight_ : weigh(program().self_mass());
  }

  std::vector<SweepSpec> independent_weights() {
    const Column mass = program().mass();
    CensoringWeights x_weights(program(), ranks_within(rows().x, x_window_));
    CensoringWeights y_weights(program(), ranks_within(rows().y, y_window_));
    add_weight_diagnostic(x_weights.weigh(mass), x_, reflected_[0]);
    add_weight_diagnostic(y_weights.weigh(mass), y_, reflected_[1]);
    const auto weigh_by_x = [&](Column column) {
      return x_weights.weigh_pair(column, x_, x_window_.first);
    };
    const auto weigh_by_y = [&](Column column) {
      return y_weights.weigh_pair(column, y_, y_window_.first);
    };
    weigh_both_events([&](Column column) { return weigh_by_y(weigh_by_x(column)); });
    return {discordant(weigh_by_x(mass), weigh_by_y(mass), unlimited, unlimited)};
  }

  // A discordant pair's weight is 1 / G(max(m1, m2))^2, so it belongs to whichever member has the
  // later of the two. One sweep takes the pairs with m2 <= m1, and the other those with m1 < m2.
  std::vector<SweepSpec> univariate_weights() {
    const Column mass = program().mass();
    std::vector<std::uint32_t> follow_up(rows().size());
    for (std::size_t r = 0; r < follow_up.size(); ++r)
      follow_up[r] = larger_of(rows().x[r].low, rows().y[r].low);
    CensoringWeights weights(program(), std::move(follow_up));
    if (windowed_) {
      for (const auto* ranks : {&x_, &y_}) add_weight_diagnostic(weights.weigh(mass, *ranks), {});
    } else {
      add_weight_diagnostic(weights.weigh(mass), larger_, reflected_[0]);
    }
    weigh_both_events([&](Column column) { return weights.weigh_squared(column, larger_); });
    return {discordant(weights.weigh_squared(mass, x_), mass, unlimited,
                       [this](auto r) { return x_comparison_rank(r) + 1; }),
            discordant(
                mass, weights.weigh_squared(mass, y_),
                [this](auto r) { return y_comparison_rank(r); }, unlimited)};
  }

  // No x is after its subject's y, so m1 <= m2, and the weight belongs to the member that is first
  // in y.
  std::vector<SweepSpec> semicompeting_weights() {
    const Column mass = program().mass();
    CensoringWeights weights(program(), ranks_within(rows().y, y_window_));
    add_weight_diagnostic(weights.weigh(mass, y_), y_);
    std::vector<std::uint32_t> with_both(y_.size());
    for (std::size_t r = 0; r < y_.size(); ++r) with_both[r] = y_[r] | (x_[r] & 1);
    weigh_both_events(
        [&](Column column) { return weights.weigh_pair(column, with_both, y_window_.first); });
    return {discordant(mass, weights.weigh_pair(mass, y_, y_window_.first), unlimited, unlimited)};
  }

  [[nodiscard]] double statistic(Outputs outputs) const override {
    double discordant = 0;
    for (std::size_t s = 0; s < discordant_sweeps_; ++s) discordant += outputs[sweeps_[s]];
    const double concordant = outputs[sweeps_[discordant_sweeps_]];
    const double across_rows = sweeps_.size() > discordant_sweeps_ + 1
                                   ? outputs[sweeps_.back()] - outputs[within_rows_]
                                   : concordant;
    // Subjects in one row are tied in both times. within_rows_ counts each such pair twice, and
    // each subject with itself.
    const double usable = across_rows + discordant + (outputs[within_rows_] - outputs[self_]) / 2;
    return (reflected_[0] == reflected_[1] ? 1 : -1) *
           weighted_ratio(concordant - discordant, usable, 1e-11 * outputs[within_rows_]);
  }

  void describe(Estimate& estimate, const Observed& /*observed*/) const override {
    if (weighting_ == Weighting::kSemicompeting) return;
    estimate.note("censoring", weighting_ == Weighting::kCommon ? "common" : "independent");
    estimate.add_warnings(warnings_);
  }

  Weighting weighting_;
  std::array<bool, 2> reflected_;
  RankedWindow x_window_;
  RankedWindow y_window_;
  Findings warnings_;
  /// Each row's ranks in x, in y and in the larger of the two. Events beyond the window are
  /// censored.
  std::vector<std::uint32_t> x_;
  std::vector<std::uint32_t> y_;
  std::vector<std::uint32_t> larger_;
  /// Each row's mass times 1 / p, for a pair in which the row is first in both times.
  Column both_events_weight_;
  /// The same for the pairs of the row's subjects with themselves.
  Column self_pair_weight_;
  std::size_t discordant_sweeps_ = 0;
  std::vector<Output> sweeps_;
  Output within_rows_ = 0;
  Output self_ = 0;
};

/// Whether two different rows have the same exact time in x, or in y.
bool has_ties(const Rows& rows) {
  for (const auto* ranks : {&rows.x, &rows.y}) {
    std::vector<bool> seen(2 * rows.subjects.size() + 1);
    for (const shared::Rank rank : *ranks) {
      if (!is_event(rank.low)) continue;
      if (seen[rank.low / 2]) return true;
      seen[rank.low / 2] = true;
    }
  }
  return false;
}

/// Whether any subject is censored before the later of the two windows' starts.
bool lost_before_window(const RightCensoredPair& pair) {
  const std::uint32_t start = std::max(pair.windows[0].first, pair.windows[1].first);
  return std::ranges::any_of(
      pair.ranks, [&](shared::Rank rank) { return rank.low < start && !is_event(rank.low); });
}

std::unique_ptr<WeightedEstimator> make_pair_ipcw(const Sample& sample, TimePair pair,
                                                  const Context& context) {
  const Window window = context.window();
  const RightCensoredPair followed(sample, pair, window);
  const auto& [x, y] = followed.times;
  const std::array reflected = followed.reflected;
  Rows rows = followed.rows(sample);

  const int requested = context.options[kCensoring];
  const int model = requested != CENSTAU_CENSORING_AUTO
                        ? requested
                        : choose_censoring(x, y, reflected[0] == reflected[1]);
  const Weighting weighting = context.options[kDesign] == CENSTAU_DESIGN_SEMICOMPETING
                                  ? Weighting::kSemicompeting
                              : model == CENSTAU_CENSORING_COMMON ? Weighting::kCommon
                                                                  : Weighting::kIndependent;
  const bool general = weighting != Weighting::kSemicompeting && model == CENSTAU_CENSORING_GENERAL;
  // In these cases the two members of a pair need different lengths of follow-up, so p does not
  // factorise, and tau comes from the events' joint survival surface.
  if (general ? followed.windows[0].first + followed.windows[1].first > 0
              : weighting == Weighting::kCommon && lost_before_window(followed))
    return make_event_surface(std::move(rows), followed, shared::SurfaceMeasure::kTau);
  if (general) return make_general_ipcw(std::move(rows), followed);

  Findings warnings;
  if (requested == CENSTAU_CENSORING_COMMON) {
    if (reflected[0] != reflected[1]) {
      throw Failure(CENSTAU_INVALID_DATA,
                    "common censoring needs both times to be censored on the same side");
    }
    if (const std::size_t conflicts = common_censoring_violations(x, y, sample.frequencies);
        conflicts > 0) {
      warnings.warn(
          "censoring_not_common",
          {"{} subjects are followed in one time after the other is censored, which common "
           "censoring does not allow, and {--censoring=general} does",
           conflicts});
    }
  } else if (requested == CENSTAU_CENSORING_INDEPENDENT &&
             censoring_times_are_dependent(rows, context)) {
    warnings.warn("censoring_not_independent",
                  "the two censoring times are significantly associated",
                  "weights that take them as independent can be far off",
                  "{--censoring=general} assumes nothing about them");
  }
  const bool tied = has_ties(rows);
  // The window must order a pair's first events before either terminal one.
  const std::uint32_t least_y = weighting == Weighting::kSemicompeting
                                    ? followed.rank_window(1, {window.x.low, kInfinity}).first
                                    : 0;
  return std::make_unique<PairIpcw>(std::move(rows), weighting, tied, followed, least_y,
                                    std::move(warnings), context.workers);
}

}  // namespace

void estimate_pair_ipcw(const Batch& batch, const Context& context) {
  estimate_weighted(batch, context, make_pair_ipcw, check_ordered);
}

std::vector<double> replicate_pair_ipcw(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context) {
  return make_pair_ipcw(sample, pair, context)->resample(replicates, context);
}

}  // namespace censtau::core
