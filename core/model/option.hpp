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
/// Indices into the option's names.
struct Choices : Numbers {};
/// The x and y of one point after another.
struct Points : Numbers {};
/// The low and high ends of one range after another. An open end is infinite.
struct Ranges : Numbers {};

struct OptionSpec {
  const char* name;
  const char* group;
  const char* help;
  /// What stands for its value in help.
  const char* placeholder = "";
  /// Without a default, a single value is 0 and a list is empty.
  std::optional<double> default_value{};
  /// The default in words, where it is not just the default_value.
  const char* otherwise = "";
  double least = -std::numeric_limits<double>::max();
  double most = std::numeric_limits<double>::max();
  /// Whether 0 is allowed as well, and leaves the choice to the estimator.
  bool zero_chooses = false;
  /// For a list of numbers, a word that it may also hold, as infinity.
  const char* word = nullptr;
  /// The two lengths that a list may have. If they are 0 it may have any.
  std::array<std::size_t, 2> lengths{};
  /// A choice's names, in the order of its values. If `offers` is set, it says which of them this
  /// option takes.
  Names (*names)() = nullptr;
  bool (*offers)(std::int32_t value) = nullptr;
  /// Says why the values are refused, or returns an empty text. It replaces the check of `least`
  /// and `most`.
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

/// Returns the same choice option with other values on offer.
constexpr OptionSpec offering(OptionSpec option, bool (*offers)(std::int32_t value)) {
  option.offers = offers;
  return option;
}

using OptionList = std::vector<const OptionSpec*>;

/// Joins two lists. Of two options with the same name, the first is kept.
OptionList operator+(OptionList first, const OptionList& second);

struct OptionValue {
  std::vector<double> numbers;
  /// A single count or choice is also held as an integer, since a seed may not fit a double.
  std::uint64_t whole = 0;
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
