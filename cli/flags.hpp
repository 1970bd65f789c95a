// A command's options, described as data. Only parser.cpp knows the parsing library.
#pragma once

#include <censtau/censtau.h>

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace censtau::cli {

struct Flag {
  /// A name without dashes is a positional argument.
  std::string name;
  std::string value_name;  // Empty for a switch.
  std::string help;
  std::function<void(const std::string&)> take;
  bool required = false;
  bool repeats = false;
  std::string group = "Options";
  /// Whether --help shows it, and not only --help-all.
  bool common = true;
};
using Flags = std::vector<Flag>;

struct CommandSpec {
  std::string name;
  std::string summary;
  Flags flags;
  /// The heading under which the first page lists it; empty for a specialist's command.
  std::string question{};
  std::vector<std::string> examples{};
};

/// Parses the command line, calling each flag's `take`, and returns the index of the command.
/// Returns nothing if it printed help or the version instead.
std::optional<std::size_t> parse_commands(const std::vector<CommandSpec>& commands, int argc,
                                          const char* const* argv);

Flag text_flag(const std::string& name, const std::string& value_name, std::string& value,
               const std::string& help);
Flag switch_flag(const std::string& name, bool& value, const std::string& help);
/// A flag that takes values separated by commas, and may also be repeated.
Flag list_flag(const std::string& name, const std::string& value_name,
               std::vector<std::string>& values, const std::string& help);
Flag choice_flag(const std::string& name, const std::vector<std::string>& names,
                 const std::string& help, const std::function<void(std::int32_t)>& choose);
Flag enumeration_flag(const std::string& name, censtau_enumeration enumeration, std::int32_t& value,
                      const std::string& help);

std::vector<std::string> names_of(censtau_enumeration enumeration);
std::int32_t parse_choice(const std::string& flag, std::string_view text,
                          const std::vector<std::string>& names);
std::uint64_t parse_count(const std::string& flag, std::string_view text, std::uint64_t most);
std::string choices_placeholder(const std::vector<std::string>& names);

template <class Whole>
Flag count_flag(const std::string& name, Whole& value, const std::string& help) {
  return {name, "N", help, [name, &value](const std::string& text) {
            value = static_cast<Whole>(parse_count(name, text, std::numeric_limits<Whole>::max()));
          }};
}

Flag required(Flag flag);
Flags in_group(const std::string& group, Flags flags);
Flags operator+(Flags a, const Flags& b);

}  // namespace censtau::cli
