#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cli/flags.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr const char* kTimeHelp = R"(A TIME is one of:
  left..right   two columns that bracket the event; an empty or NA end is open
  time:event    a time, and 1 where the event was seen or 0 where it is censored
  time:event=2  the same, with the value that marks an event (for CDISC, AVAL:CNSR=0)
  column        exact times, or values such as <0.25, <=0.25, >12, 12+, (6,7] and [6,7]
  stem          short for stem_left..stem_right
)";

constexpr const char* kMethodHelp = R"(
Designs and their methods. The default is the first method that suits the data.
  parallel         two times on their own clocks
    kendall          tau-b, for exact times
    ipcw             inverse-probability weights, for times censored on one side
    smooth           tau or rho of a smooth joint density, for any censoring
    imputed          multiple imputation from the NPMLE, for any censoring
    oakes, conditional, midpoint
                     pair counts: tests of independence, but under censoring
                     they do not estimate Kendall's tau
  serial           x then y, both from entry; tau is between x and the gap y - x
    ipcw             for right-censored times
    smooth           joint density of first time and gap, for any censoring
    imputed          multiple imputation, which takes the two as independent
    km, km-logistic, km-tree, km-forest
                     Kaplan-Meier weights, plain or presmoothed
    oakes, conditional
  truncated        x is the entry time, and y is right-censored: conditional
  semicompeting    the terminal event y censors x: ipcw
)";

/// The flags that several commands share, each bound to its place in the arguments.
class SharedFlags {
 public:
  explicit SharedFlags(Arguments& arguments)
      : all_(arguments), input_(arguments.input), options_(arguments.options) {}

  Flag time(const std::string& name, std::size_t place, const std::string& help) {
    return {name, "TIME", help, [&times = input_.times, place](const std::string& given) {
              times.resize(std::max(times.size(), place + 1));
              times[place] = given;
            }};
  }

  Flags pair() {
    return {required(time("--x", 0, "The first time")),
            required(time("--y", 1, "The second time"))};
  }

  Flag format() {
    return choice_flag(
        "--format", {"table", "csv", "json"}, "How to print the results [table]",
        [&format = all_.format](std::int32_t index) { format = static_cast<Format>(index); });
  }

  Flag by(const std::string& help = "Analyse each value of this column apart, and compare them") {
    return text_flag("--by", "COLUMN", input_.by, help);
  }

  Flags file() {
    return Flags{required(text_flag("FILE", "FILE", input_.file,
                                    "A text table with a header, or - for standard input")),
                 format(), output()} +
           in_group("Data", {text_flag("--weights", "COLUMN", input_.weights, "Sampling weights"),
                             text_flag("--cluster", "COLUMN", input_.cluster,
                                       "Subjects that share a value are dependent"),
                             switch_flag("--closed", input_.closed,
                                         "Read intervals as [left, right], for discrete time")}) +
           reading();
  }

  Flags reading() {
    InputArguments& input = input_;
    return in_group(
        "Reading the file",
        {list_flag("--missing", "CODE,CODE", input.missing,
                   "Values that stand for no value, beside empty, NA and ."),
         text_flag("--origin", "COLUMN", input.origin,
                   "Times, which may be dates, count from this column"),
         choice_flag("--unit", {"days", "weeks", "months", "years"},
                     "For times counted from an origin [days]",
                     [&input](std::int32_t unit) {
                       input.days_in_unit = std::array{1.0, 7.0, 365.25 / 12, 365.25}.at(unit);
                     }),
         choice_flag("--date-order", {"dmy", "mdy"}, "For dates such as 01/02/2020",
                     [&input](std::int32_t order) {
                       input.date_order =
                           order == 0 ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
                     }),
         text_flag("--id", "COLUMN", input.id, "Long layout: the subject"),
         text_flag("--key", "COLUMN", input.key,
                   "Long layout: which event a row is; write each time as TIME@KEY"),
         text_flag("--value", "TIME", input.value,
                   "Long layout: the columns of every time, which is then just its key"),
         choice_flag("--delimiter", {"comma", "semicolon", "tab", "bar", "space"}, "[found]",
                     [&input](std::int32_t which) { input.delimiter = ",;\t| "[which]; }),
         choice_flag("--decimal", {"point", "comma"}, "The decimal mark [found]",
                     [&input](std::int32_t which) { input.decimal = ".,"[which]; }),
         text_flag("--encoding", "NAME", input.encoding,
                   "[UTF-8, UTF-16 or Windows-1252, as found]"),
         switch_flag("--quiet", input.quiet, "Do not say how the file was read")});
  }

  Flag output() {
    return text_flag("--output", "FILE", all_.output,
                     "Write the results here and not to standard output");
  }
  Flag report() {
    return text_flag("--report", "FILE.html", all_.report, "Also write a page with figures");
  }

  Flags covariates(const std::string& name, const std::string& help) {
    return {
        list_flag(name, "A,B", input_.covariates, help),
        list_flag(
            "--reference", "COLUMN=LEVEL", input_.references,
            "The level that the others are compared with [the first]; makes numbers levels too"),
        switch_flag("--identity", all_.identity,
                    "Regress the time itself and not its log, for signed values")};
  }

  Flag design() {
    return enumeration_flag("--design", CENSTAU_ENUM_DESIGN, options_.design,
                            "How the two times relate [parallel]");
  }
  Flag level() { return number_flag("--level", "L", options_.level, "Confidence level [0.95]"); }
  Flag seed() { return count_flag("--seed", options_.seed, "Seed of the random numbers [1]"); }
  Flag earliest() {
    return number_flag("--earliest", "T", options_.earliest,
                       "No left-censored event is before this time");
  }

  Flags errors(const std::string& replicates) {
    return {
        enumeration_flag("--se", CENSTAU_ENUM_SE, options_.se, "The kind of standard error [auto]"),
        count_flag("--replicates", options_.replicates,
                   "Bootstrap replicates [" + replicates + "]"),
        level(), seed()};
  }

  Flags estimator() {
    return in_group(
               "Estimate",
               Flags{
                   enumeration_flag("--measure", CENSTAU_ENUM_MEASURE, options_.measure,
                                    "Kendall's tau or Spearman's rho [tau]"),
                   enumeration_flag("--censoring", CENSTAU_ENUM_CENSORING, options_.censoring,
                                    "For parallel ipcw: how the censoring times relate [auto]"),
                   count_flag("--imputations", options_.imputations, "For imputed: how many [100]"),
                   enumeration_flag("--impute-from", CENSTAU_ENUM_IMPUTE_FROM, options_.impute_from,
                                    "For imputed: the fit to draw from [npmle]")} +
                   errors("2000; 200 for km-forest and imputed")) +
           smoothing() + execution();
  }

  Flags association() {
    return file() + Flags{report()} +
           in_group("Data",
                    {by(),
                     earliest(),
                     {"--gap", "", "For the serial design: the second time is already the gap",
                      [&gap = options_.gap](const std::string&) { gap = 1; }},
                     text_flag("--probabilities", "COLUMN", input_.probabilities,
                               "For km: each subject's probability of the second event")}) +
           in_group("Estimate",
                    Flags{design(), enumeration_flag("--method", CENSTAU_ENUM_METHOD,
                                                     options_.method, "See below [auto]")} +
                        covariates("--adjust", "Take the association beyond these covariates")) +
           estimator();
  }

  Flags smoothing() {
    censtau_smooth_axis& x = options_.smooth_x;
    censtau_smooth_axis& y = options_.smooth_y;
    const auto positive = [](const std::string& flag, const std::string& given) {
      const std::vector<double> values = parse_numbers(flag, given, {1, 2});
      if (values.front() <= 0 || values.back() <= 0) throw UsageError(flag + " must be above 0");
      return std::pair(values.front(), values.back());
    };
    return in_group(
        "Smoothing (chosen from the data unless given)",
        {{"--grid", "K[,K]", "Grid points: for both times, or for x and y",
          [&x, &y, positive](const std::string& given) {
            positive("--grid", given);
            x.grid_size = static_cast<std::int64_t>(
                parse_count("--grid", split(given, ',').front(), INT32_MAX));
            y.grid_size = static_cast<std::int64_t>(
                parse_count("--grid", split(given, ',').back(), INT32_MAX));
          }},
         {"--grid-range", "LOW,HIGH[,LOW,HIGH]",
          "The grid's first and last time: for both times, or for x and y",
          [&x, &y](const std::string& given) {
            const std::vector<double> ends = parse_numbers("--grid-range", given, {2, 4});
            std::tie(x.grid_low, x.grid_high, y.grid_low, y.grid_high) =
                std::tuple(ends[0], ends[1], ends[ends.size() - 2], ends.back());
          }},
         {"--penalty", "P[,P]", "Roughness penalty: for both times, or for x and y",
          [&x, &y, positive](const std::string& given) {
            std::tie(x.penalty, y.penalty) = positive("--penalty", given);
          }},
         enumeration_flag("--scale", CENSTAU_ENUM_SCALE, options_.smooth_scale,
                          "The scale on which the grid is even"),
         count_flag("--basis", options_.smooth_basis, "Basis vectors an axis")});
  }

  Flags execution() {
    Execution& execution = all_.execution;
    return in_group("Computing",
                    {enumeration_flag("--backend", CENSTAU_ENUM_BACKEND, execution.backend,
                                      "Where to compute; the results are the same [auto]"),
                     count_flag("--device", execution.device, "Which CUDA device [0]"),
                     count_flag("--threads", execution.threads, "How many threads [every core]"),
                     enumeration_flag("--simd", CENSTAU_ENUM_SIMD, execution.simd,
                                      "Which vector instructions [the widest]")});
  }

  Flags scenario(const std::string& sizes_help) {
    Scenario& s = all_.scenario;
    const auto take_sizes = [&sizes = all_.sizes](const std::string& given) {
      sizes.clear();
      for (const std::string_view part : split(given, ','))
        sizes.push_back(parse_count("--n", part, UINT64_MAX));
    };
    return in_group(
        "Scenario",
        {{"--n", "N", sizes_help, take_sizes},
         design(),
         enumeration_flag("--copula", CENSTAU_ENUM_COPULA, s.copula, "[clayton]"),
         number_flag("--tau", "T", s.tau, "The true Kendall's tau [0.5]"),
         enumeration_flag("--margins", CENSTAU_ENUM_MARGINS, s.margins, "[exponential]"),
         number_flag("--y-factor", "F", s.y_factor, "Multiplies y, or the gap [1]"),
         number_flag("--censored", "SHARE", s.censored,
                     "The share of y that exponential drop-out censors [0]"),
         number_flag("--follow-up", "T", s.follow_up,
                     "Drop-out is also no later than a uniform time up to this"),
         enumeration_flag(
             "--drop-out", CENSTAU_ENUM_CENSORING, s.censoring,
             "One time for both, unrelated ones, or general: correlated ones [common]"),
         number_flag("--lost-early", "SHARE", s.lost_early,
                     "The share of subjects with one time lost before the other [0]"),
         number_flag("--visit-gap", "T", s.visit_gap,
                     "Events are seen only at visits, this far apart on average"),
         number_flag("--first-visit", "T", s.first_visit,
                     "The mean time of the first visit [the gap]"),
         count_flag("--visits", s.visits, "How many visits at most"),
         number_flag("--effect", "B", s.effect,
                     "Adds covariates 'treated' and 'score', with this effect on log times"),
         count_flag("--run", all_.first_run, "The number of the (first) cohort [0]")});
  }

 private:
  Arguments& all_;
  InputArguments& input_;
  Options& options_;
};

std::string shell_word(std::string_view word) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_.,:/=@+").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

/// In the order of Command.
std::vector<CommandSpec> describe_commands(Arguments& arguments) {
  SharedFlags shared(arguments);
  const auto example = [](const std::string& before, const std::string& line) {
    return fmt::format("{}\nExample:\n  censtau {}", before, line);
  };
  const std::string both_helps = std::string(kTimeHelp) + kMethodHelp;
  Flags regression = shared.covariates("--covariates", "Numbers, or text that becomes indicators");
  regression[0].required = true;
  const auto take_point = [&at = arguments.at](const std::string& given) {
    for (const double time : parse_numbers("--at", given, {2})) at.push_back(time);
  };
  const auto take_methods = [&methods = arguments.methods](const std::string& given) {
    for (const std::string_view name : split(given, ','))
      methods.push_back(parse_choice("--methods", name, names_of(CENSTAU_ENUM_METHOD)));
  };
  return {{"tau", "The association of two event times", shared.pair() + shared.association(),
           example(both_helps, "tau teeth.csv --x t11 --y t12 --by sex")},
          {"matrix", "The association of every pair of several event times",
           Flags{required(
               list_flag("--times", "TIME,TIME,...", arguments.input.times, "Two or more times"))} +
               shared.association(),
           example(both_helps, "matrix teeth.csv --times t11,t12,t13 --by sex")},
          {"local", "The cross ratio and local tau, and the fitted density",
           shared.pair() + shared.file() +
               Flags{{"--at", "X,Y", "A point; may be repeated", take_point, false, true},
                     list_flag("--at-x", "T,FROM:TO:COUNT", arguments.at_x,
                               "Times of x, each with every time of y [21 over the data]"),
                     list_flag("--at-y", "T,FROM:TO:COUNT", arguments.at_y,
                               "Times of y; in the serial design, of the gap"),
                     shared.by("Analyse each value of this column apart"),
                     shared.design(),
                     shared.earliest(),
                     shared.level(),
                     shared.report()} +
               shared.smoothing() + shared.execution(),
           example(kTimeHelp, "local teeth.csv --x t12 --y t14 --at-x 8 --at-y 8:12:9")},
          {"npmle", "The nonparametric estimate of one time's distribution, or of two times'",
           Flags{required(shared.time("--x", 0, "The first time")),
                 shared.time("--y", 1, "The second time"), shared.design(), shared.earliest()} +
               shared.file() + shared.execution(),
           example(kTimeHelp, "npmle teeth.csv --x t12 --y t14")},
          {"aft", "Gehan rank regression: the accelerated failure time model",
           Flags{required(shared.time("--y", 0, "The time")), shared.report()} + regression +
               shared.file() +
               in_group("Data", {shared.by(), switch_flag("--inverse-cluster-size",
                                                          arguments.inverse_cluster_size,
                                                          "Give every cluster the same weight")}) +
               in_group("Estimate", shared.errors("500")) + shared.execution(),
           example(kTimeHelp, "aft trial.csv --y days:event --covariates age,arm --cluster site")},
          {"gehan-test", "Whether a time has the same distribution in several groups",
           Flags{required(shared.time("--y", 0, "The time")), required(shared.by("The groups"))} +
               shared.file(),
           example(kTimeHelp, "gehan-test teeth.csv --y t14 --by sex")},
          {"simulate", "Write a cohort with a known tau, as CSV",
           shared.scenario("Subjects [200]") + Flags{shared.seed(), shared.output()},
           example("", "simulate --n 500 --tau 0.4 --visit-gap 0.3 | censtau tau - --x x --y y")},
          {"study", "Bias, coverage and power of methods over many simulated cohorts",
           Flags{count_flag("--runs", arguments.runs, "How many cohorts [500]"),
                 {"--methods", "NAME,NAME",
                  "Methods of 'censtau tau', or gehan [the default method]", take_methods},
                 switch_flag("--adjust", arguments.adjust, "Adjust for the covariates of --effect"),
                 shared.format(),
                 shared.output()} +
               shared.scenario("Subjects; several, with commas between, to plan a cohort [200]") +
               shared.estimator(),
           example("", "study --n 50,100,200 --tau 0.2 --censored 0.3")},
          {"devices", "What this machine can compute on", {shared.format()}, ""},
          {"selftest", "Check the GPU against the CPU, and time both",
           Flags{switch_flag("--quick", arguments.quick, "Only small cases, and no timing")} +
               shared.execution(),
           ""}};
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  const std::optional<std::size_t> command =
      parse_commands(describe_commands(arguments), argc, argv);
  if (!command) return std::nullopt;
  arguments.command = static_cast<Command>(*command);
  arguments.input.threads = static_cast<std::size_t>(std::min(arguments.execution.threads, 64));
  if (arguments.input.days_in_unit != 1 && arguments.input.origin.empty())
    throw UsageError("--unit needs --origin");
  arguments.command_line = "censtau";
  for (const char* word : std::span(argv + 1, argv + argc))
    arguments.command_line += " " + shell_word(word);
  return arguments;
}

}  // namespace censtau::cli
