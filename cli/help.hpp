// The command's help: its first page, each command's flags, and topics.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/flags.hpp"

namespace censtau::cli {

/// The overview of all the commands, which 'censtau --help' prints.
std::string first_page(const std::vector<CommandSpec>& commands);

/// The help that the words of a command line ask for, if they ask for any.
std::optional<std::string> help_asked(const std::vector<CommandSpec>& commands,
                                      const std::vector<std::string_view>& words);

/// The help on a topic: a way to write a time, a design, a method, a warning's code, an option or a
/// field of an answer, or a list of times, methods or warnings. If there is no such topic the text
/// is empty, and every topic's name is appended to `known`, so that a near one can be suggested.
std::string topic_help(std::string_view topic, std::vector<std::string>& known);

/// A name in a column of this width, and beside it the words, wrapped to fit a terminal. A width of
/// 0 gives a plain paragraph, without the name.
std::string help_entry(const std::string& name, std::string_view words, std::size_t width);

}  // namespace censtau::cli
