#include "core/model/option.hpp"

#include <algorithm>

namespace censtau::core {

OptionList operator+(OptionList first, const OptionList& second) {
  for (const OptionSpec* option : second) {
    if (std::ranges::none_of(first, [&](const OptionSpec* known) {
          return std::string_view(known->name) == option->name;
        }))
      first.push_back(option);
  }
  return first;
}

const OptionValue* Options::find(std::string_view name) const {
  for (const auto& [held_name, value] : values_) {
    if (held_name == name) return &value;
  }
  return nullptr;
}

void Options::put(std::string_view name, OptionValue value) {
  std::erase_if(values_, [&](const auto& entry) { return entry.first == name; });
  values_.emplace_back(name, std::move(value));
}

void Options::put(const OptionSpec& option, OptionValue value) {
  put(option.name, std::move(value));
}

void Options::overlay(const Options& other) {
  for (const auto& [name, value] : other.values_) put(name, value);
}

Numbers Options::numbers(const OptionSpec& option) const {
  if (const OptionValue* value = find(option.name)) return value->numbers;
  return option.default_value ? Numbers(&*option.default_value, 1) : Numbers();
}

std::uint64_t Options::whole(const OptionSpec& option) const {
  const OptionValue* value = find(option.name);
  return value != nullptr ? value->whole
                          : static_cast<std::uint64_t>(option.default_value.value_or(0));
}

bool Options::changed(const OptionSpec& option) const {
  return std::ranges::any_of(
      numbers(option), [&](double value) { return value != option.default_value.value_or(0); });
}

}  // namespace censtau::core
