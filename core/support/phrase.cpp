#include "core/support/phrase.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

using Arguments = std::span<const Phrase::Argument>;

/// Replaces each placeholder by what `expand` makes of it and its arguments.
template <class Expand>
std::string expanded(const Phrase& phrase, Expand expand) {
  std::string text;
  std::string_view rest = phrase.form;
  Arguments arguments = phrase.arguments;
  for (std::size_t open = rest.find('{'); open < rest.size(); open = rest.find('{')) {
    const std::size_t close = rest.find('}', open);
    const std::string_view placeholder = rest.substr(open + 1, close - open - 1);
    const std::size_t count = arguments_of(placeholder);
    require_argument(close < rest.size() && count <= arguments.size(),
                     "a warning's template does not fit its arguments");
    text += rest.substr(0, open);
    text += expand(placeholder, arguments.first(count));
    arguments = arguments.subspan(count);
    rest.remove_prefix(close + 1);
  }
  return text += rest;
}

/// A text as it is, or a number in a format such as ":.2g", to which the braces are added here.
std::string formatted(std::string_view format, const Phrase::Argument& argument) {
  if (const auto* text = std::get_if<std::string>(&argument)) return *text;
  return fmt::format(fmt::runtime(fmt::format("{{{}}}", format)), std::get<double>(argument));
}

std::string spell_estimator(Syntax syntax, std::string name) {
  if (syntax == Syntax::kWords) return "'" + name + "'";
  if (syntax == Syntax::kCommand) return "'censtau " + name + "'";
  std::ranges::replace(name, '-', '_');
  return (syntax == Syntax::kR ? "cens_" : "censtau.") + name + "()";
}

bool is_single_number(Arguments arguments) {
  return arguments.size() == 1 && std::holds_alternative<double>(arguments[0]);
}

}  // namespace

Syntax syntax_named(std::string_view name) {
  constexpr std::array<std::string_view, 4> kNames{"words", "command", "r", "python"};
  const auto* found = std::ranges::find(kNames, name);
  require_argument(found != kNames.end(), "syntax must be one of words, command, r and python");
  return static_cast<Syntax>(found - kNames.begin());
}

std::string spell_option(Syntax syntax, std::string option, const std::string& value) {
  if (syntax == Syntax::kCommand) {
    std::ranges::replace(option, '_', '-');
    const bool needs_quotes = value.find_first_of(" <>|&;()*?$\"") != std::string::npos;
    return "--" + option + (value.empty() ? "" : needs_quotes ? " '" + value + "'" : " " + value);
  }
  if (value.empty()) return "the option " + option;
  if (syntax == Syntax::kWords) return fmt::format("the option {} '{}'", option, value);
  return fmt::format(R"({}{}"{}")", option, syntax == Syntax::kR ? " = " : "=", value);
}

std::string Phrase::render(const Style& style) const {
  return expanded(*this, [&](std::string_view placeholder, Arguments values) {
    if (placeholder.starts_with('>'))
      return spell_estimator(style.syntax, std::string(placeholder.substr(1)));
    if (placeholder.starts_with("--")) {
      const std::size_t equals = std::min(placeholder.find('='), placeholder.size());
      const std::string stated(placeholder.substr(std::min(equals + 1, placeholder.size())));
      return spell_option(style.syntax, std::string(placeholder.substr(2, equals - 2)),
                          values.empty() ? stated : formatted("", values[0]));
    }
    if (placeholder == ":option") return spell_option(style.syntax, formatted("", values[0]));
    if (placeholder == ":time" || placeholder == ":name") {
      const std::string name = formatted("", values[0]);
      const auto shorter = style.short_names.find(name);
      const bool is_shortened = placeholder == ":time" && shorter != style.short_names.end();
      return "'" + (is_shortened ? shorter->second : name) + "'";
    }
    if (values.size() == 1) return formatted(placeholder, values[0]);
    // What remains is a range, whose placeholder is a format followed by "..".
    placeholder.remove_suffix(2);
    const std::string low = formatted(placeholder, values[0]);
    const std::string high = formatted(placeholder, values[1]);
    return low == high ? low : low + " to " + high;
  });
}

std::vector<Phrase> with_ranges(const std::vector<Phrase>& phrases) {
  std::vector<Phrase> merged;
  std::map<std::string, std::size_t> place_of_key;
  for (const Phrase& phrase : phrases) {
    // Each single number v becomes the range from v to v. Phrases are merged if they have the same
    // key, which is their template and all their other arguments.
    Phrase ranged;
    std::vector<std::size_t> low_indices;
    std::string key;
    ranged.form = expanded(phrase, [&](std::string_view placeholder, Arguments values) {
      const bool widens = is_single_number(values);
      if (widens) low_indices.push_back(ranged.arguments.size());
      for (const Phrase::Argument& argument : values) {
        ranged.arguments.insert(ranged.arguments.end(), widens ? 2 : 1, argument);
        if (!widens) key += formatted("", argument) + '\n';
      }
      return fmt::format("{{{}{}}}", placeholder, widens ? ".." : "");
    });
    const auto [entry, is_new] = place_of_key.emplace(key + phrase.form, merged.size());
    if (is_new) merged.push_back(ranged);
    std::vector<Phrase::Argument>& ends = merged[entry->second].arguments;
    for (const std::size_t low : low_indices) {
      ends[low] = std::min(ends[low], ranged.arguments[low]);
      ends[low + 1] = std::max(ends[low + 1], ranged.arguments[low]);
    }
  }
  return merged;
}

}  // namespace censtau::core
