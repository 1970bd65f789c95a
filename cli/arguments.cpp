#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include "cli/input/text.hpp"
#include "cli/output/streams.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr const char* kTimeHelp = R"(A TIME is one of:
  left..right   two columns that bracket the event; an empty or NA end is open
  time:event    a time, and 1 where the event was seen or 0 where it is censored
  column        exact times
  stem          short for stem_left..stem_right
)";

constexpr const char* kMethodHelp = R"(
Designs and their methods. The default is the first method that suits the data.
  parallel         two times on their own clocks
    kendall          tau-b, for exact times
    ipcw             inverse-probability weights, for times censored on one side
    smooth           tau or rho of a smooth joint density, for any censoring
    oakes, conditional, midpoint
                     pair counts: good tests of independence, but under censoring
                     they do not estimate Kendall's tau
  serial           x then y, both from entry; tau is between x and the gap y - x
    ipcw             for right-censored times
    km, km-logistic, km-tree, km-forest
                     Kaplan-Meier weights, plain or presmoothed
    oakes, conditional
  truncated        x is the entry time, and y is right-censored: conditional
  semicompeting    the terminal event y censors x: ipcw
)";

CLI::Option* add_choice(CLI::App& app, const std::string& flag,
                        const std::vector<std::string>& names, const std::string& help,
                        const std::function<void(std::int32_t)>& choose) {
  const std::string listed = CLI::detail::join(names, "|");
  const auto parse = [=](const std::string& given) {
    const auto found = std::find(names.begin(), names.end(), given);
    if (found == names.end()) {
      throw UsageError(fmt::format("{} has no '{}'{}; it takes {}", flag, given,
                                   suggestion(given, names), CLI::detail::join(names, ", ")));
    }
    choose(static_cast<std::int32_t>(found - names.begin()));
  };
  constexpr std::size_t kFitsInHelp = 45;
  return app.add_option_function<std::string>(flag, parse, help)
      ->type_name(listed.size() < kFitsInHelp ? listed : "NAME");
}

CLI::Option* add_enumeration(CLI::App& app, const std::string& flag,
                             censtau_enumeration enumeration, std::int32_t& value,
                             const std::string& help) {
  std::vector<std::string> names;
  while (const char* name = censtau_name(enumeration, static_cast<std::int32_t>(names.size()))) {
    names.emplace_back(name);
  }
  return add_choice(app, flag, names, help, [&value](std::int32_t index) { value = index; });
}

/// CLI11 would wrap a negative number around, and read a leading 0 as octal.
template <class Whole>
CLI::Option* add_count(CLI::App& app, const std::string& flag, Whole& value,
                       const std::string& help) {
  const auto parse = [flag, &value](const std::string& given) {
    const char* end = given.data() + given.size();
    const auto [stop, error] = std::from_chars(given.data(), end, value);
    if (error != std::errc() || stop != end || given[0] == '-') {
      throw UsageError(fmt::format("{} takes a whole number from 0 up, not '{}'", flag, given));
    }
  };
  return app.add_option_function<std::string>(flag, parse, help)->type_name("N");
}

void add_format(CLI::App& app, Arguments& arguments) {
  add_choice(app, "--format", {"table", "csv", "json"}, "How to print the results [table]",
             [&](std::int32_t index) { arguments.format = static_cast<Format>(index); });
}

void add_execution(CLI::App& app, Execution& execution) {
  app.option_defaults()->group("Computing");
  add_enumeration(app, "--backend", CENSTAU_ENUM_BACKEND, execution.backend,
                  "Where to compute; the results are the same [auto]");
  add_count(app, "--device", execution.device, "Which CUDA device [0]");
  add_count(app, "--threads", execution.threads, "How many threads [every core]");
  add_enumeration(app, "--simd", CENSTAU_ENUM_SIMD, execution.simd,
                  "Which vector instructions [the widest]");
}

void add_smoothing(CLI::App& app, Options& options) {
  app.option_defaults()->group("Smoothing (chosen from the data unless given)");
  app.add_option_function<std::vector<std::int64_t>>(
         "--grid",
         [&](const auto& sizes) {
           options.smooth_x.grid_size = sizes.front();
           options.smooth_y.grid_size = sizes.back();
         },
         "Grid points: for both times, or for x and y")
      ->type_name("K[,K]")
      ->delimiter(',')
      ->expected(1, 2);
  app.add_option_function<std::vector<double>>(
         "--grid-range",
         [&](const auto& ends) {
           if (ends.size() == 3) throw UsageError("--grid-range takes 2 or 4 numbers");
           options.smooth_x.grid_low = ends[0];
           options.smooth_x.grid_high = ends[1];
           options.smooth_y.grid_low = ends[ends.size() - 2];
           options.smooth_y.grid_high = ends.back();
         },
         "The grid's first and last time: for both times, or for x and y")
      ->type_name("LOW,HIGH[,LOW,HIGH]")
      ->delimiter(',')
      ->expected(2, 4);
  app.add_option_function<std::vector<double>>(
         "--penalty",
         [&](const auto& penalties) {
           if (penalties.front() == 0 || penalties.back() == 0) {
             throw UsageError("--penalty must be above 0");
           }
           options.smooth_x.penalty = penalties.front();
           options.smooth_y.penalty = penalties.back();
         },
         "Roughness penalty: for both times, or for x and y")
      ->type_name("P[,P]")
      ->delimiter(',')
      ->expected(1, 2);
  add_enumeration(app, "--scale", CENSTAU_ENUM_SCALE, options.smooth_scale,
                  "The scale on which the grid is even");
  add_count(app, "--basis", options.smooth_basis, "Basis vectors an axis");
}

void add_input(CLI::App& app, InputArguments& input) {
  app.add_option("FILE", input.file, "A CSV file with a header, or - for standard input")
      ->required()
      ->type_name("");
  app.option_defaults()->group("Data");
  app.add_option("--by", input.by, "Analyse each value of this column apart")->type_name("COLUMN");
  app.add_option("--weights", input.weights, "Sampling weights")->type_name("COLUMN");
  app.add_option("--cluster", input.cluster, "Subjects that share a value are dependent")
      ->type_name("COLUMN");
  app.add_flag("--closed", input.closed, "Read intervals as [left, right], for discrete time");
}

void add_analysis(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  add_format(app, arguments);
  add_input(app, arguments.input);
  app.option_defaults()->group("Estimate");
  add_enumeration(app, "--design", CENSTAU_ENUM_DESIGN, options.design, "See below [parallel]");
  add_enumeration(app, "--method", CENSTAU_ENUM_METHOD, options.method, "See below [auto]");
  add_enumeration(app, "--measure", CENSTAU_ENUM_MEASURE, options.measure,
                  "Kendall's tau or Spearman's rho [tau]");
  add_enumeration(app, "--se", CENSTAU_ENUM_SE, options.se, "The kind of standard error [auto]");
  add_count(app, "--replicates", options.replicates,
            "Bootstrap replicates [2000; 200 for km-forest]");
  app.add_option("--level", options.level, "Confidence level [0.95]")->type_name("L");
  add_count(app, "--seed", options.seed, "Seed of the random numbers [1]");
  add_enumeration(app, "--censoring", CENSTAU_ENUM_CENSORING, options.censoring,
                  "For parallel ipcw: whether one time censors both [auto]");
  app.add_flag("--gap", options.gap, "For the serial design: the second time is already the gap");
  app.add_option("--probabilities", arguments.input.probabilities,
                 "For km: each subject's probability of the second event")
      ->type_name("COLUMN");
  add_smoothing(app, options);
  add_execution(app, arguments.execution);
}

CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const std::string& name,
                      const std::string& help) {
  CLI::App& sub = *app.add_subcommand(name, help);
  sub.parse_complete_callback([&arguments, command] { arguments.command = command; });
  sub.footer("");
  return sub;
}

void add_commands(CLI::App& app, Arguments& arguments) {
  std::vector<std::string>& times = arguments.input.times;
  CLI::App& tau =
      add_command(app, arguments, Command::kTau, "tau", "The association of two event times");
  const auto set_time = [&times](std::size_t index) {
    return [&times, index](const std::string& time) {
      times.resize(2);
      times[index] = time;
    };
  };
  tau.add_option_function<std::string>("--x", set_time(0), "The first time")
      ->type_name("TIME")
      ->required();
  tau.add_option_function<std::string>("--y", set_time(1), "The second time")
      ->type_name("TIME")
      ->required();
  add_analysis(tau, arguments);
  tau.footer(fmt::format("{}{}\nExample:\n  censtau tau teeth.csv --x t11 --y t12 --by sex",
                         kTimeHelp, kMethodHelp));

  CLI::App& matrix = add_command(app, arguments, Command::kMatrix, "matrix",
                                 "The association of every pair of several event times");
  matrix.add_option("--times", times, "Two or more times")
      ->type_name("TIME,TIME,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->required();
  add_analysis(matrix, arguments);
  matrix.footer(
      fmt::format("{}{}\nExample:\n  censtau matrix teeth.csv --times t11,t12,t13 --by sex",
                  kTimeHelp, kMethodHelp));

  add_format(
      add_command(app, arguments, Command::kDevices, "devices", "What this machine can compute on"),
      arguments);

  CLI::App& selftest = add_command(app, arguments, Command::kSelftest, "selftest",
                                   "Check the GPU against the CPU, and time both");
  selftest.add_flag("--quick", arguments.quick, "Only small cases, and no timing");
  add_execution(selftest, arguments.execution);
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Kendall's tau and its relatives for censored event times.", "censtau");
  app.set_version_flag("--version", fmt::format("censtau {}", censtau_version()));
  app.require_subcommand(1);
  app.get_formatter()->column_width(32);
  add_commands(app, arguments);
  app.footer("Run 'censtau COMMAND --help' for a command's options.");

  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (argc < 2) throw UsageError("no command given\n\n" + app.help());
  if (argv[1][0] != '-' && std::find(commands.begin(), commands.end(), argv[1]) == commands.end()) {
    throw UsageError(fmt::format("there is no command '{}'{}; see 'censtau --help'", argv[1],
                                 suggestion(argv[1], commands)));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& asked) {
    std::ostringstream text;
    app.exit(asked, text, text);
    write_output(text.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const bool in_command = argv[1][0] != '-';
    throw UsageError(fmt::format("{}; see 'censtau {}{}--help'", error.what(),
                                 in_command ? argv[1] : "", in_command ? " " : ""));
  }
  return arguments;
}

}  // namespace censtau::cli
