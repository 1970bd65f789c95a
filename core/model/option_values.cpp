#include "core/model/option_values.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <cmath>

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

[[noreturn]] void refuse(std::string_view spelt, std::string_view cause) {
  throw Failure(CENSTAU_INVALID_ARGUMENT, fmt::format("{} {}", spelt, cause));
}

bool takes_counts(const OptionSpec& option) {
  return option.type == OptionType::kCount || option.type == OptionType::kCounts;
}

bool offered(const OptionSpec& option, double index) {
  return index >= 0 && index < static_cast<double>(option.names().size()) &&
         index == std::floor(index) &&
         (option.offers == nullptr || option.offers(static_cast<std::int32_t>(index)));
}

[[noreturn]] void refuse_choice(const OptionSpec& option, std::string_view spelt,
                                std::string_view text) {
  const std::vector<std::string> names = offered_names(option);
  std::string listed;
  for (const std::string& name : names) listed += (listed.empty() ? "" : ", ") + name;
  refuse(spelt, fmt::format("must be one of {}, not {}{}", listed, words::quote(text),
                            words::suggestion(text, names)));
}

void check_range(const OptionSpec& option, std::string_view spelt, double value) {
  if (value >= option.least && value <= option.most) return;
  if (!std::isfinite(value)) refuse(spelt, fmt::format("must be a finite number, not {}", value));
  refuse(spelt, option.most < std::numeric_limits<double>::max()
                    ? fmt::format("must be from {} to {}, not {}", option.least, option.most, value)
                    : fmt::format("must be at least {}, not {}", option.least, value));
}

void check_length(const OptionSpec& option, std::string_view spelt, std::size_t length) {
  const auto [fewer, more] = option.lengths;
  if (!option.is_list() && length != 1) refuse(spelt, "takes one value");
  if (option.type == OptionType::kPoints && length % 2 != 0) refuse(spelt, "takes a point as X,Y");
  if (option.default_value && length == 0) refuse(spelt, "takes at least one value");
  if (option.type == OptionType::kRanges && length != fewer && length != more)
    refuse(spelt, "takes a low and a high end, for both times or for each");
  if (more > 0 && length != fewer && length != more)
    refuse(spelt, fmt::format("takes {} or {} numbers", fewer, more));
}

void check_value(const OptionSpec& option, std::string_view spelt, double value) {
  constexpr double kPastLargestCount = 0x1p64;
  if (option.names != nullptr && !offered(option, value))
    refuse_choice(option, spelt, fmt::format("{}", value));
  if (takes_counts(option) &&
      !(value >= 0 && value < kPastLargestCount && value == std::floor(value)))
    refuse(spelt, fmt::format("takes a whole number from 0 up, not '{}'", value));
  if (option.word != nullptr && value == std::numeric_limits<double>::infinity()) return;
  if (option.why_refused == nullptr && !(option.zero_chooses && value == 0))
    check_range(option, spelt, value);
}

double choice_from(const OptionSpec& option, std::string_view spelt, std::string_view text) {
  const Names names = option.names();
  const auto index = static_cast<double>(std::ranges::find(names, text) - names.begin());
  if (!offered(option, index)) refuse_choice(option, spelt, text);
  return index;
}

std::uint64_t whole_from(std::string_view spelt, std::string_view text) {
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && stop == text.data() + text.size()) return value;
  refuse(spelt, "takes a whole number from 0 up, not " + words::quote(text));
}

double number_from(std::string_view spelt, std::string_view text) {
  if (const std::optional<double> number = words::parse_number(text)) return *number;
  refuse(spelt, "takes a number, not " + words::quote(text));
}

void add_sequence(std::vector<double>& numbers, std::string_view spelt, std::string_view text) {
  const std::vector<std::string_view> parts = words::split(text, ':');
  const double count = parts.size() == 3 ? number_from(spelt, parts[2]) : 0;
  if (count < 2 || count > 1000 || count != std::floor(count)) {
    refuse(spelt, "takes FROM:TO:COUNT with a count from 2 to 1000, not " + words::quote(text));
  }
  for (int step = 0; step < count; ++step) {
    numbers.push_back(
        std::lerp(number_from(spelt, parts[0]), number_from(spelt, parts[1]), step / (count - 1)));
  }
}

void add_range(std::vector<double>& numbers, std::string_view spelt, std::string_view text) {
  const std::size_t dots = text.find("..");
  if (dots == std::string_view::npos)
    refuse(spelt, "takes LOW..HIGH, such as ..24 or 6..24, not " + words::quote(text));
  for (const std::string_view end : {text.substr(0, dots), text.substr(dots + 2)})
    numbers.push_back(words::trim(end).empty() ? std::nan("")
                                               : number_from(spelt, words::trim(end)));
}

/// Checks the ranges, and makes each missing end (NaN) infinite.
OptionValue ranges_from(std::string_view spelt, Numbers numbers) {
  constexpr double kOpen = std::numeric_limits<double>::infinity();
  OptionValue value{{numbers.begin(), numbers.end()}};
  for (std::size_t low = 0; low < numbers.size(); low += 2) {
    double* ends = &value.numbers[low];
    if (std::isnan(ends[0])) ends[0] = -kOpen;
    if (std::isnan(ends[1])) ends[1] = kOpen;
    if (ends[0] >= ends[1])
      refuse(spelt, "needs its low end below its high end, not " + range_text(ends[0], ends[1]));
  }
  return value;
}

}  // namespace

std::string range_text(double low, double high) {
  const auto end = [](double value) { return std::isinf(value) ? "" : fmt::format("{}", value); };
  return end(low) + ".." + end(high);
}

std::vector<std::string> offered_names(const OptionSpec& option) {
  std::vector<std::string> offered_list;
  const Names names = option.names != nullptr ? option.names() : Names();
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (offered(option, static_cast<double>(index))) offered_list.emplace_back(names[index]);
  }
  return offered_list;
}

OptionValue value_from_numbers(const OptionSpec& option, std::string_view spelt, Numbers numbers) {
  check_length(option, spelt, numbers.size());
  if (option.type == OptionType::kRanges) return ranges_from(spelt, numbers);
  for (const double value : numbers) check_value(option, spelt, value);
  const std::string why_refused = option.why_refused != nullptr ? option.why_refused(numbers) : "";
  if (!why_refused.empty()) refuse(spelt, why_refused);
  if (option.type == OptionType::kSwitch)
    return numbers[0] != 0 ? OptionValue{{1}, 1} : OptionValue{{0}, 0};
  const bool whole = option.type == OptionType::kCount || option.type == OptionType::kChoice;
  return {{numbers.begin(), numbers.end()}, whole ? static_cast<std::uint64_t>(numbers[0]) : 0};
}

OptionValue value_from_whole(const OptionSpec& option, std::string_view spelt,
                             std::uint64_t whole) {
  // A double cannot hold every 64-bit count, so an approximation is checked and the exact one kept.
  const double nearly = std::min(static_cast<double>(whole), 0x1p63);
  return {value_from_numbers(option, spelt, {&nearly, 1}).numbers, whole};
}

OptionValue value_from_text(const OptionSpec& option, std::string_view spelt,
                            std::string_view text) {
  if (option.type == OptionType::kCount)
    return value_from_whole(option, spelt, whole_from(spelt, text));
  std::vector<double> numbers;
  for (const std::string_view part :
       option.is_list() ? words::split(text, ',') : std::vector{text}) {
    if (option.names != nullptr) {
      numbers.push_back(choice_from(option, spelt, part));
    } else if (option.word != nullptr && part == option.word) {
      numbers.push_back(std::numeric_limits<double>::infinity());
    } else if (option.type == OptionType::kRanges) {
      add_range(numbers, spelt, part);
    } else if (takes_counts(option)) {
      numbers.push_back(static_cast<double>(whole_from(spelt, part)));
    } else if (option.type == OptionType::kSwitch && (part == "true" || part == "false")) {
      numbers.push_back(part == "true" ? 1 : 0);
    } else if (option.type == OptionType::kNumbers && option.lengths[1] == 0 &&
               part.find(':') != std::string_view::npos) {
      add_sequence(numbers, spelt, part);
    } else {
      numbers.push_back(number_from(spelt, part));
    }
    // A C struct or an array needs 0 to leave one axis to the estimator. In text, 0 is a mistake.
    if (option.is_list() && option.zero_chooses && numbers.back() <= 0)
      refuse(spelt, "must be above 0");
  }
  return value_from_numbers(option, spelt, numbers);
}

std::string text_of(const OptionSpec& option, const Options& options) {
  if (option.type == OptionType::kCount) return std::to_string(options.whole(option));
  if (option.type == OptionType::kSwitch) return options.whole(option) != 0 ? "true" : "false";
  std::string text;
  if (option.type == OptionType::kRanges) {
    const Numbers ends = options.numbers(option);
    for (std::size_t low = 0; low < ends.size(); low += 2)
      text += (low > 0 ? "," : "") + range_text(ends[low], ends[low + 1]);
    return text;
  }
  for (const double value : options.numbers(option)) {
    text += text.empty() ? "" : ",";
    text += option.names != nullptr ? option.names()[static_cast<std::size_t>(value)]
            : option.word != nullptr && std::isinf(value) ? option.word
                                                          : fmt::format("{}", value);
  }
  return text;
}

}  // namespace censtau::core
