// Words for people, kept as a template and its typed arguments until they are rendered.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace censtau::core {

/// The language in which the reader would write an option.
enum class Syntax : std::uint8_t { kWords, kCommand, kR, kPython };

/// Takes "command", "r", "python" or "words".
Syntax syntax_named(std::string_view name);

struct Style {
  Syntax syntax = Syntax::kWords;
  /// Maps a time's full name to the shorter one that a reader is shown, where it has one.
  std::map<std::string, std::string> short_names{};
};

/// Returns an option, with its value unless that is empty, as the reader would write it.
std::string spell_option(Syntax syntax, std::string option, const std::string& value = {});

/// How many arguments a placeholder takes, given what stands between its braces.
constexpr std::size_t arguments_of(std::string_view placeholder) {
  if (placeholder.starts_with("--")) return placeholder.ends_with('=') ? 1 : 0;
  if (placeholder.starts_with('>')) return 0;
  return placeholder.ends_with("..") ? 2 : 1;
}

/// How many arguments a whole template takes. Phrase, below, lists the placeholders.
constexpr std::size_t arguments_in(std::string_view form) {
  std::size_t count = 0;
  for (std::size_t at = form.find('{'); at < form.size(); at = form.find('{', at + 1))
    count += arguments_of(form.substr(at + 1, form.find('}', at) - at - 1));
  return count;
}

/// A template that takes kCount arguments. A wrong count fails to compile, because std::abort
/// cannot be called in a constant expression.
template <std::size_t kCount>
struct CheckedForm {
  consteval CheckedForm(const char* form) : text(form) {
    if (arguments_in(form) != kCount) std::abort();
  }
  const char* text;
};

/// The placeholders of a template are:
///
///   {}  {:.2g}         a text or a number, with a format of fmt's
///   {:g..}             the range between two numbers
///   {:time}  {:name}   a time's or another column's name, in quotes
///   {--method=smooth}  an option with a value; {--within=} takes the value, and {--gap} has none
///   {:option}          the option that an argument names
///   {>copula-check}    an estimator
struct Phrase {
  using Argument = std::variant<double, std::string>;

  Phrase() = default;
  Phrase(const char* words) : form(words) {}
  template <class First, class... Rest>
  Phrase(CheckedForm<1 + sizeof...(Rest)> checked, const First& first, const Rest&... rest)
      : form(checked.text), arguments{to_argument(first), to_argument(rest)...} {}

  [[nodiscard]] bool empty() const { return form.empty(); }
  [[nodiscard]] std::string render(const Style& style = {}) const;
  bool operator==(const Phrase&) const = default;

  Phrase& operator+=(const Phrase& more) {
    form += more.form;
    arguments.insert(arguments.end(), more.arguments.begin(), more.arguments.end());
    return *this;
  }
  friend Phrase operator+(Phrase first, const Phrase& second) { return std::move(first += second); }

  std::string form;
  std::vector<Argument> arguments;

 private:
  template <class Value>
  static Argument to_argument(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      return static_cast<double>(value);
    } else {
      return std::string(value);
    }
  }
};

/// Phrases that differ only in their single numbers become one, with those numbers' ranges.
std::vector<Phrase> with_ranges(const std::vector<Phrase>& phrases);

}  // namespace censtau::core
