// The options that describe a simulated study; docs/command-line.md explains each.
#pragma once

#include "core/model/common_options.hpp"

namespace censtau::core {

inline constexpr std::array kCopulaNames{"clayton", "frank",   "gumbel",     "gaussian",
                                         "student", "mixture", "clayton-cdf"};
inline constexpr std::array kMarginNames{"exponential", "lognormal", "loglogistic", "logstudent",
                                         "bimodal"};

inline constexpr Option<std::uint64_t> kSubjects({.name = "n",
                                                  .group = "Scenario",
                                                  .help = "The number of subjects",
                                                  .default_value = 200,
                                                  .least = 2,
                                                  .most = 1e9});
inline constexpr Option<censtau_copula> kCopula({.name = "copula",
                                                 .group = "Scenario",
                                                 .help = "The copula that joins the two times",
                                                 .default_value = CENSTAU_COPULA_CLAYTON,
                                                 .names = one_of<kCopulaNames>});
inline constexpr Option<double> kTrueTau({.name = "tau",
                                          .group = "Scenario",
                                          .help = "The true Kendall's tau",
                                          .placeholder = "T",
                                          .default_value = 0.5,
                                          .least = -0.98,
                                          .most = 0.98});
inline constexpr Option<censtau_margins> kMargins({.name = "margins",
                                                   .group = "Scenario",
                                                   .help = "Each time's distribution",
                                                   .default_value = CENSTAU_MARGINS_EXPONENTIAL,
                                                   .names = one_of<kMarginNames>});
inline constexpr Option<double> kYFactor({.name = "y_factor",
                                          .group = "Scenario",
                                          .help = "Multiplies y, or the gap",
                                          .placeholder = "F",
                                          .default_value = 1,
                                          .least = 0});
inline constexpr Option<double> kCensoredShare(
    {.name = "censored",
     .group = "Scenario",
     .help = "The share of y that exponential drop-out censors",
     .placeholder = "SHARE",
     .default_value = 0,
     .least = 0,
     .most = 0.99});
inline constexpr Option<double> kFollowUp(
    {.name = "follow_up",
     .group = "Scenario",
     .help = "Drop-out is also no later than a uniform time up to this",
     .placeholder = "T",
     .least = 0});
inline constexpr Option<censtau_censoring> kDropOut(
    {.name = "drop_out",
     .group = "Scenario",
     .help = "Whether the two censoring times are common, independent, or correlated (general)",
     .default_value = CENSTAU_CENSORING_COMMON,
     .names = one_of<kCensoringNames>});
inline constexpr Option<double> kLostEarly(
    {.name = "lost_early",
     .group = "Scenario",
     .help = "The share of subjects with one time lost before the other",
     .placeholder = "SHARE",
     .default_value = 0,
     .least = 0,
     .most = 1});
inline constexpr Option<double> kVisitGap(
    {.name = "visit_gap",
     .group = "Scenario",
     .help = "Events are seen only at visits, this far apart on average",
     .placeholder = "T",
     .least = 0});
inline constexpr Option<double> kFirstVisit({.name = "first_visit",
                                             .group = "Scenario",
                                             .help = "The mean time of the first visit",
                                             .placeholder = "T",
                                             .otherwise = "the gap",
                                             .least = 0});
inline constexpr Option<std::uint64_t> kVisits({.name = "visits",
                                                .group = "Scenario",
                                                .help = "How many visits at most"});
inline constexpr Option<double> kClosing({.name = "closing",
                                          .group = "Scenario",
                                          .help = "The study closes this long after it opens",
                                          .placeholder = "T",
                                          .least = 0});
inline constexpr Option<double> kAccrual(
    {.name = "accrual",
     .group = "Scenario",
     .help = "The length of the period over which subjects enter uniformly",
     .placeholder = "T",
     .least = 0});
inline constexpr Option<Numbers> kCalendar(
    {.name = "calendar",
     .group = "Scenario",
     .help = "Events are seen only at these visits, the same for all",
     .placeholder = "T,FROM:TO:COUNT",
     .least = 0});
inline constexpr Option<double> kMissed(
    {.name = "missed",
     .group = "Scenario",
     .help = "The chance of missing each of the calendar's visits after the first",
     .placeholder = "SHARE",
     .least = 0,
     .most = 0.99});
inline constexpr Option<double> kSingleVisit(
    {.name = "single_visit",
     .group = "Scenario",
     .help = "Each subject is seen once, at a uniform time up to this",
     .placeholder = "T",
     .least = 0});
inline constexpr Option<Numbers> kLimits(
    {.name = "limits",
     .group = "Scenario",
     .help = "Detection limits; each subject is given one at random",
     .placeholder = "L,L",
     .least = 0});
inline constexpr Option<double> kDieFirst(
    {.name = "die_first",
     .group = "Scenario",
     .help = "For illness-death: the share who die without progressing",
     .placeholder = "SHARE",
     .default_value = 0.33,
     .least = 0,
     .most = 0.99});
inline constexpr Option<double> kEffect(
    {.name = "effect",
     .group = "Scenario",
     .help = "Adds covariates 'treated' and 'score', with this effect on log times",
     .placeholder = "B",
     .least = -10,
     .most = 10});
inline constexpr Option<std::uint64_t> kRun({.name = "run",
                                             .group = "Scenario",
                                             .help = "The number of the (first) cohort",
                                             .default_value = 0});

/// Every option of a scenario but the number of subjects.
inline OptionList scenario_options() {
  return {&kDesign,   &kCopula,  &kTrueTau,   &kMargins,  &kYFactor,     &kCensoredShare,
          &kFollowUp, &kDropOut, &kLostEarly, &kVisitGap, &kFirstVisit,  &kVisits,
          &kClosing,  &kAccrual, &kCalendar,  &kMissed,   &kSingleVisit, &kLimits,
          &kDieFirst, &kEffect,  &kRun,       &kSeed};
}

/// The options, read once for all subjects.
struct Scenario {
  /// Fails if they contradict each other.
  Scenario(const Options& options, std::uint64_t size);

  std::uint64_t subjects;
  censtau_design design;
  censtau_copula copula;
  censtau_margins margins;
  censtau_censoring censoring;
  double tau;
  double censored;
  double follow_up;
  double lost_early;
  double visit_gap;
  double first_visit;
  std::uint64_t visits;
  double y_factor;
  double effect;
  std::uint64_t seed;
  double closing;
  double accrual;
  std::vector<double> calendar;
  double missed;
  double single_visit;
  std::vector<double> limits;
  double die_first;

  /// The same subjects, with every event seen.
  [[nodiscard]] Scenario uncensored() const;
};

void require_runs(std::uint64_t first, std::uint64_t count);

}  // namespace censtau::core
