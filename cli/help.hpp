// The command's help: its first page, each command's flags, and topics.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/flags.hpp"

namespace censtau::cli {

std::string first_page(const std::vector<CommandSpec>& commands);

/// The help that the words of a command line ask for, if they ask for any.
std::optional<std::string> help_asked(const std::vector<CommandSpec>& commands,
                                      const std::vector<std::string_view>& words);

/// A way to write a time, a design, a method, a warning's code or a field of an answer; or a list
/// of one of those kinds. It is empty if there is no such topic, and `known` then gets all that
/// there are.
std::string topic_help(std::string_view topic, std::vector<std::string>& known);

/// A name in a column of this width, and beside it the words, wrapped to fit a terminal.
std::string help_entry(const std::string& name, std::string_view words, std::size_t width);

}  // namespace censtau::cli
