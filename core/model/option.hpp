// An option is declared once, as an Option<T>. Its checks, flag, help, and its place in both
// packages and the reference pages all come from that.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace censtau::core {

enum class OptionType {
  kSwitch,
  kCount,
  kNumber,
  kChoice,
  kCounts,
  kNumbers,
  kChoices,
  kPoints,
  kRanges
};

using Names = std::span<const char* const>;

using Numbers = std::span<const double>;
struct Counts : Numbers {};
struct Choices : Numbers {};  // Places among the option's names.
struct Points : Numbers {};   // The x and y of one after another.
struct Ranges : Numbers {};   // The low and high end of one after another; an open end is infinite.

struct OptionSpec {
  const char* name;
  const char* group;
  const char* help;
  /// What stands for its value in help.
  const char* placeholder = "";
  /// Without one, a single value is 0 and a list is empty.
  std::optional<double> default_value{};
  /// The default in words, where it is not just the default_value.
  const char* otherwise = "";
  double least = -std::numeric_limits<double>::max();
  double most = std::numeric_limits<double>::max();
  /// Whether 0 is allowed as well, and leaves the choice to the estimator.
  bool zero_chooses = false;
  /// For a list of numbers, a word that it may also hold, as infinity.
  const char* word = nullptr;
  /// The two lengths that a list may have; any, if 0.
  std::array<std::size_t, 2> lengths{};
  /// A choice's names, in the order of its values; and which of them this option takes, if not all.
  Names (*names)() = nullptr;
  bool (*offers)(std::int32_t value) = nullptr;
  /// Why the values will not do; empty if they will. It takes the place of the range.
  std::string (*why_refused)(Numbers values) = nullptr;
  OptionType type = OptionType::kNumber;

  [[nodiscard]] constexpr bool is_list() const { return type >= OptionType::kCounts; }
};

template <const auto& kNames>
Names one_of() {
  return kNames;
}

/// T is bool, std::uint64_t, double, an enumeration or std::int32_t for a choice, or a list above.
template <class T>
struct Option : OptionSpec {
  constexpr explicit Option(const OptionSpec& spec) : OptionSpec(spec) {
    type = std::is_same_v<T, bool>            ? OptionType::kSwitch
           : std::is_same_v<T, std::uint64_t> ? OptionType::kCount
           : std::is_same_v<T, double>        ? OptionType::kNumber
           : std::is_same_v<T, Counts>        ? OptionType::kCounts
           : std::is_same_v<T, Numbers>       ? OptionType::kNumbers
           : std::is_same_v<T, Choices>       ? OptionType::kChoices
           : std::is_same_v<T, Ranges>        ? OptionType::kRanges
           : std::is_same_v<T, Points>        ? OptionType::kPoints
                                              : OptionType::kChoice;
  }
};

/// The same choice, for an estimator that takes other values of it.
constexpr OptionSpec offering(OptionSpec option, bool (*offers)(std::int32_t value)) {
  option.offers = offers;
  return option;
}

using OptionList = std::vector<const OptionSpec*>;

/// Both, without the second of any two that have the same name.
OptionList operator+(OptionList first, const OptionList& second);

struct OptionValue {
  std::vector<double> numbers;
  std::uint64_t whole = 0;  // A single count again, since a seed may not fit a double.
};

/// The options of one call. Two declarations with the same name share a value.
class Options {
 public:
  template <class T>
  T operator[](const Option<T>& option) const {
    const Numbers values = numbers(option);
    if constexpr (std::is_base_of_v<Numbers, T>) {
      return T{values};
    } else if constexpr (std::is_same_v<T, double>) {
      return values.empty() ? 0 : values[0];
    } else {
      return static_cast<T>(whole(option));
    }
  }

  /// These two do not check the value; those of option_values.hpp do.
  template <class T>
  void set(const Option<T>& option, std::type_identity_t<T> value) {
    if constexpr (std::is_base_of_v<Numbers, T>) {
      put(option, {{value.begin(), value.end()}});
    } else if constexpr (std::is_same_v<T, double>) {
      put(option, {{value}});
    } else {
      put(option, {{static_cast<double>(value)}, static_cast<std::uint64_t>(value)});
    }
  }
  void put(const OptionSpec& option, OptionValue value);
  void overlay(const Options& other);

  [[nodiscard]] bool has(const OptionSpec& option) const { return find(option.name) != nullptr; }
  /// Whether it has a value that asks for something else than its default.
  [[nodiscard]] bool changed(const OptionSpec& option) const;
  [[nodiscard]] Numbers numbers(const OptionSpec& option) const;
  [[nodiscard]] std::uint64_t whole(const OptionSpec& option) const;

 private:
  [[nodiscard]] const OptionValue* find(std::string_view name) const;
  void put(std::string_view name, OptionValue value);

  std::vector<std::pair<std::string_view, OptionValue>> values_;
};

}  // namespace censtau::core
