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

enum class Weighting { kIndependent, kCommon, kTerminal };

class PairIpcw final : public WeightedEstimator {
 public:
  /// `doubts` are the warnings about what the weighting assumes. Subjects whose y has a rank below
  /// `least_y` are in no pair.
  PairIpcw(Rows made, Weighting weighting, bool has_ties, const FollowedPair& pair,
           std::uint32_t least_y, Findings doubts, Workers& workers)
      : WeightedEstimator(std::move(made)),
        weighting_(weighting),
        turned_(pair.turned),
        x_window_(pair.windows[0]),
        y_window_(pair.windows[1]),
        doubts_(std::move(doubts)) {
    use_own_clocks();
    windowed_ = pair.windowed;
    for (auto* ranks : {&x_, &y_, &larger_}) ranks->reserve(rows().size());
    for (std::size_t r = 0; r < rows().size(); ++r) {
      x_.push_back(x_window_.seen(rows().x[r].low));
      y_.push_back(y_window_.seen(rows().y[r].low) | (rows().y[r].low < least_y ? 1 : 0));
      larger_.push_back(larger_of(x_[r], y_[r]));
    }
    std::vector<SweepSpec> sweeps = weighting == Weighting::kIndependent ? weigh_apart()
                                    : weighting == Weighting::kCommon    ? weigh_by_larger()
                                                                         : weigh_by_terminal();
    discordant_sweeps_ = sweeps.size();
    const Column mass = program().mass();
    const auto with_both_events = [this](std::uint32_t r) {
      return is_event(larger_[r]) ? Place({x_lead(r), y_lead(r)}) : std::nullopt;
    };
    sweeps.push_back({both_, mass, with_both_events, [this](auto r) {
                        return Place({x_[r], y_[r]});
                      }});
    if (has_ties) {
      // "Before or tied" in both times, which takes in each row's pairs with itself.
      sweeps.push_back({both_, mass, with_both_events, [this](auto r) {
                          return Place({x_[r] | 1, y_[r] | 1});
                        }});
    }
    sweeps_ = add_sweeps(sweeps, workers);
    within_rows_ = program()->dot(inside(both_), mass);
    self_ = program()->total(inside(both_self_));
  }

 private:
  static std::uint32_t larger_of(std::uint32_t x, std::uint32_t y) {
    return std::max(x, y) | ((x | y) & 1);
  }
  [[nodiscard]] std::uint32_t x_lead(std::uint32_t row) const { return x_window_.lead(x_[row]); }
  [[nodiscard]] std::uint32_t y_lead(std::uint32_t row) const { return y_window_.lead(y_[row]); }

  /// Without the rows below the window, whose subjects it cannot order among themselves.
  Column inside(Column column) {
    if (x_window_.first + y_window_.first == 0) return column;
    return program().where(column, [this](std::uint32_t r) {
      return !x_window_.is_below(x_[r]) && !y_window_.is_below(y_[r]);
    });
  }

  /// The sweep over discordant pairs, from the member that is first in x to the one first in y.
  /// `x_limit` and `y_limit` narrow it.
  template <class XLimit, class YLimit>
  SweepSpec discordant(Column first_in_x, Column first_in_y, XLimit x_limit, YLimit y_limit) {
    return {first_in_x, first_in_y,
            [=, this](std::uint32_t r) {
              return is_event(x_[r]) ? Place({x_lead(r), flip(std::min(y_[r], y_limit(r)))})
                                     : std::nullopt;
            },
            [=, this](std::uint32_t r) {
              return is_event(y_[r]) ? Place({std::min(x_[r], x_limit(r)), flip(y_lead(r))})
                                     : std::nullopt;
            }};
  }
  static std::uint32_t unlimited(std::uint32_t /*row*/) { return UINT32_MAX; }

  template <class Weigh>
  void weigh_both_events(Weigh weigh) {
    both_ = weigh(program().mass());
    both_self_ = rows().weights.empty() ? both_ : weigh(program().self_mass());
  }

  std::vector<SweepSpec> weigh_apart() {
    const Column mass = program().mass();
    CensoringWeights of_x(program(), ranks_within(rows().x, x_window_));
    CensoringWeights of_y(program(), ranks_within(rows().y, y_window_));
    watch(of_x.weigh(mass), x_, turned_[0]);
    watch(of_y.weigh(mass), y_, turned_[1]);
    const auto by_x = [&](Column column) { return of_x.weigh_pair(column, x_, x_window_.first); };
    const auto by_y = [&](Column column) { return of_y.weigh_pair(column, y_, y_window_.first); };
    weigh_both_events([&](Column column) { return by_y(by_x(column)); });
    return {discordant(by_x(mass), by_y(mass), unlimited, unlimited)};
  }

  // A discordant pair's weight belongs to whichever member has the later of the two first times.
  std::vector<SweepSpec> weigh_by_larger() {
    const Column mass = program().mass();
    std::vector<std::uint32_t> follow_up(rows().size());
    for (std::size_t r = 0; r < follow_up.size(); ++r)
      follow_up[r] = larger_of(rows().x[r].low, rows().y[r].low);
    CensoringWeights weights(program(), std::move(follow_up));
    if (windowed_) {
      for (const auto* ranks : {&x_, &y_}) watch(weights.weigh(mass, *ranks), {});
    } else {
      watch(weights.weigh(mass), larger_, turned_[0]);
    }
    weigh_both_events([&](Column column) { return weights.weigh_twice(column, larger_); });
    return {
        discordant(weights.weigh_twice(mass, x_), mass, unlimited,
                   [this](auto r) { return x_lead(r) + 1; }),
        discordant(
            mass, weights.weigh_twice(mass, y_), [this](auto r) { return y_lead(r); }, unlimited)};
  }

  // No x is after its own y, so the pair's first x is never after its first y.
  std::vector<SweepSpec> weigh_by_terminal() {
    const Column mass = program().mass();
    CensoringWeights weights(program(), ranks_within(rows().y, y_window_));
    watch(weights.weigh(mass, y_), y_);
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
    const double usable = across_rows + discordant + (outputs[within_rows_] - outputs[self_]) / 2;
    return (turned_[0] == turned_[1] ? 1 : -1) *
           weighted_ratio(concordant - discordant, usable, 1e-11 * outputs[within_rows_]);
  }

  void describe(Estimate& estimate, const Observed& /*observed*/) const override {
    if (weighting_ == Weighting::kTerminal) return;
    estimate.note("censoring", weighting_ == Weighting::kCommon ? "common" : "independent");
    estimate.add_warnings(doubts_);
  }

  Weighting weighting_;
  std::array<bool, 2> turned_;
  RankedWindow x_window_;
  RankedWindow y_window_;
  Findings doubts_;
  std::vector<std::uint32_t> x_;  // These three take events beyond the window as unseen.
  std::vector<std::uint32_t> y_;
  std::vector<std::uint32_t> larger_;  // Censored if either is.
  Column both_;       // The weight of a pair in which the row is first in both times,
  Column both_self_;  // and of its subjects' pairs with themselves.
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

/// Whether someone is lost before the window starts, in a cohort where some are below it.
bool lost_before_window(const FollowedPair& pair) {
  const std::uint32_t start = std::max(pair.windows[0].first, pair.windows[1].first);
  return std::ranges::any_of(
      pair.ranks, [&](shared::Rank rank) { return rank.low < start && !is_event(rank.low); });
}

std::unique_ptr<WeightedEstimator> make_pair_ipcw(const Sample& sample, TimePair pair,
                                                  const Context& context) {
  const Window window = context.window();
  const FollowedPair followed(sample, pair, window);
  const auto& [x, y] = followed.times;
  const std::array turned = followed.turned;
  Rows rows = followed.rows(sample);

  const int asked = context.options[kCensoring];
  const int model =
      asked != CENSTAU_CENSORING_AUTO ? asked : choose_censoring(x, y, turned[0] == turned[1]);
  const Weighting weighting = context.options[kDesign] == CENSTAU_DESIGN_SEMICOMPETING
                                  ? Weighting::kTerminal
                              : model == CENSTAU_CENSORING_COMMON ? Weighting::kCommon
                                                                  : Weighting::kIndependent;
  const bool general = weighting != Weighting::kTerminal && model == CENSTAU_CENSORING_GENERAL;
  // There the two members of a pair need different lengths of follow-up, and no weight separates.
  if (general ? followed.windows[0].first + followed.windows[1].first > 0
              : weighting == Weighting::kCommon && lost_before_window(followed))
    return make_event_surface(std::move(rows), followed, shared::SurfaceMeasure::kTau);
  if (general) return make_general_ipcw(std::move(rows), followed);

  Findings doubts;
  if (asked == CENSTAU_CENSORING_COMMON) {
    if (turned[0] != turned[1]) {
      throw Failure(CENSTAU_INVALID_DATA,
                    "common censoring needs both times to be censored on the same side");
    }
    if (const std::size_t conflicts = against_common_censoring(x, y); conflicts > 0) {
      doubts.warn("censoring_not_common",
                  {"{} subjects are followed in one time after the other is censored, which common "
                   "censoring does not allow, and {--censoring=general} does",
                   conflicts});
    }
  } else if (asked == CENSTAU_CENSORING_INDEPENDENT && censoring_times_go_together(rows, context)) {
    doubts.warn("censoring_not_independent", "the two censoring times plainly go together",
                "weights that take them as independent can be far off",
                "{--censoring=general} assumes nothing about them");
  }
  const bool tied = has_ties(rows);
  // The window must order a pair's first events before either terminal one.
  const std::uint32_t least_y =
      weighting == Weighting::kTerminal ? followed.place(1, {window.x.low, kInfinity}).first : 0;
  return std::make_unique<PairIpcw>(std::move(rows), weighting, tied, followed, least_y,
                                    std::move(doubts), context.workers);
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
