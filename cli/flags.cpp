#include "cli/flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

std::vector<std::string> names_of(censtau_enumeration enumeration) {
  std::vector<std::string> names;
  while (const char* name = censtau_name(enumeration, static_cast<std::int32_t>(names.size())))
    names.emplace_back(name);
  return names;
}

std::int32_t parse_choice(const std::string& flag, std::string_view text,
                          const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), text);
  if (found != names.end()) return static_cast<std::int32_t>(found - names.begin());
  throw UsageError(fmt::format("{} has no '{}'{}; it takes {}", flag, text, suggestion(text, names),
                               fmt::join(names, ", ")));
}

std::uint64_t parse_count(const std::string& flag, std::string_view text, std::uint64_t most) {
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && stop == text.data() + text.size() && value <= most) return value;
  throw UsageError(fmt::format("{} takes a whole number from 0 up, not '{}'", flag, text));
}

Flag text_flag(const std::string& name, const std::string& value_name, std::string& value,
               const std::string& help) {
  return {name, value_name, help, [&value](const std::string& text) { value = text; }};
}

Flag switch_flag(const std::string& name, bool& value, const std::string& help) {
  return {name, "", help, [&value](const std::string&) { value = true; }};
}

Flag list_flag(const std::string& name, const std::string& value_name,
               std::vector<std::string>& values, const std::string& help) {
  const auto take = [&values](const std::string& text) {
    for (const std::string_view part : split(text, ',')) values.emplace_back(part);
  };
  return {name, value_name, help, take, false, true};
}

std::string choices_placeholder(const std::vector<std::string>& names) {
  constexpr std::size_t kFitsInHelp = 70;
  const std::string listed = fmt::format("{}", fmt::join(names, "|"));
  return listed.size() < kFitsInHelp ? listed : "NAME";
}

Flag choice_flag(const std::string& name, const std::vector<std::string>& names,
                 const std::string& help, const std::function<void(std::int32_t)>& choose) {
  return {name, choices_placeholder(names), help,
          [=](const std::string& text) { choose(parse_choice(name, text, names)); }};
}

Flag enumeration_flag(const std::string& name, censtau_enumeration enumeration, std::int32_t& value,
                      const std::string& help) {
  return choice_flag(name, names_of(enumeration), help,
                     [&value](std::int32_t index) { value = index; });
}

Flag required(Flag flag) {
  flag.required = true;
  return flag;
}

Flags in_group(const std::string& group, Flags flags) {
  for (Flag& flag : flags) flag.group = group;
  return flags;
}

Flags operator+(Flags a, const Flags& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

}  // namespace censtau::cli
