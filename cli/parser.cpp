#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/flags.hpp"
#include "cli/help.hpp"
#include "cli/input/text.hpp"
#include "cli/output/streams.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

void add_flag(CLI::App& app, const Flag& flag) {
  if (flag.value_name.empty()) {
    app.add_flag_callback(
        flag.name, [&flag] { flag.take({}); }, flag.help);
    return;
  }
  const auto take_all = [&flag](const CLI::results_t& values) {
    for (const std::string& value : values) flag.take(value);
    return true;
  };
  CLI::Option* option = app.add_option(flag.name, take_all, flag.help);
  option->required(flag.required);
  if (flag.repeats) option->take_all();
}

}  // namespace

std::optional<std::size_t> parse_commands(const std::vector<CommandSpec>& commands, int argc,
                                          const char* const* argv) {
  if (argc < 2) throw UsageError("no command given\n\n" + first_page(commands));
  if (const std::optional<std::string> help = help_asked(commands, {argv + 1, argv + argc})) {
    write_output(*help);
    return std::nullopt;
  }
  CLI::App app("", "censtau");
  app.set_version_flag("--version", fmt::format("censtau {}", censtau_version()));
  app.require_subcommand(1);
  std::vector<std::string> names;
  for (const CommandSpec& command : commands) {
    CLI::App& sub = *app.add_subcommand(command.name, command.summary);
    for (const Flag& flag : command.flags) add_flag(sub, flag);
    names.push_back(command.name);
  }
  const bool in_command = argv[1][0] != '-';
  const auto chosen = std::find(names.begin(), names.end(), argv[1]);
  if (in_command && chosen == names.end()) {
    throw UsageError(fmt::format("there is no command '{}'{}; see 'censtau --help'", argv[1],
                                 suggestion(argv[1], names)));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& asked) {
    std::ostringstream text;
    app.exit(asked, text, text);
    write_output(text.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}; see 'censtau {}{}--help'", error.what(),
                                 in_command ? argv[1] : "", in_command ? " " : ""));
  }
  if (!in_command) throw UsageError("the command must come first");
  return chosen - names.begin();
}

}  // namespace censtau::cli
