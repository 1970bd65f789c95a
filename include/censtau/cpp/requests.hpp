// What the typed API is made of. Include censtau/estimators.hpp.
#pragma once

#include <array>
#include <censtau/censtau.hpp>
#include <limits>
#include <type_traits>

namespace censtau {

struct TimePoint {
  double x;
  double y;
};

/// Stands, in a list of numbers, for the word that lets the data choose, such as the lasso's cv.
inline constexpr double kChosenByData = std::numeric_limits<double>::infinity();

/// An end that is left out is open.
struct TimeRange {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

/// A result, with its details as fields too. A detail that it lacks is empty.
template <class Named>
struct TypedResult : Result {
  Named named;
};

/// A frame, with its rows and its details as fields too. A column that it lacks is NaN or empty.
template <class Row, class Named>
struct TypedFrame : Frame {
  std::vector<Row> records;
  Named named;
};

namespace detail {

template <class Value>
void put(Settings& settings, const char* name, const Value& value) {
  if constexpr (std::is_same_v<Value, bool>) {
    if (value) settings.emplace_back(name, "true");
  } else if constexpr (std::is_same_v<Value, std::string>) {
    if (!value.empty()) settings.emplace_back(name, value);
  } else if constexpr (std::is_enum_v<Value>) {
    settings.emplace_back(name, name_of(value));
  } else if constexpr (std::is_integral_v<Value>) {
    settings.emplace_back(name, std::to_string(value));  // A seed may not fit a double.
  } else {
    settings.emplace_back(name, value);
  }
}

template <class Value>
void put(Settings& settings, const char* name, const std::optional<Value>& value) {
  if (value) put(settings, name, *value);
}

template <class Value>
void put(Settings& settings, const char* name, const std::vector<Value>& values) {
  std::vector<double> numbers;
  for (const Value& value : values) {
    if constexpr (std::is_arithmetic_v<Value>) {
      numbers.push_back(static_cast<double>(value));
    } else if constexpr (std::is_same_v<Value, TimePoint> || std::is_same_v<Value, TimeRange>) {
      const auto [first, second] = value;
      numbers.insert(numbers.end(), {first, second});
    } else {
      put(settings, name, value);
    }
  }
  if (!numbers.empty()) settings.emplace_back(name, std::move(numbers));
}

template <class Named>
void read_named(Named& named, const Details& details) {
  named.each([&]<class Value>(const char* name, std::optional<Value>& field) {
    const auto found = details.find(name);
    if (found != details.end()) field = std::get<Value>(found->second);
  });
}

template <class Named>
void fill(std::vector<TypedResult<Named>>& typed, Answer&& answer) {
  for (Result& result : std::get<std::vector<Result>>(answer)) {
    typed.push_back({std::move(result), {}});
    read_named(typed.back().named, typed.back().details);
  }
}

template <class Row, class Named>
void fill(TypedFrame<Row, Named>& typed, Answer&& answer) {
  static_cast<Frame&>(typed) = std::get<Frame>(std::move(answer));
  read_named(typed.named, typed.details);
  for (std::size_t row = 0; row < typed.rows; ++row) {
    typed.records.emplace_back().each([&]<class Value>(const char* name, Value& field) {
      if constexpr (std::is_same_v<Value, double>) {
        field = typed.numbers.contains(name) ? typed.numbers[name][row] : std::nan("");
      } else if (typed.texts.contains(name)) {
        field = typed.texts[name][row];
      }
    });
  }
}

template <class Typed>
Typed typed(Answer answer) {
  Typed converted;
  fill(converted, std::move(answer));
  return converted;
}

}  // namespace detail
}  // namespace censtau
