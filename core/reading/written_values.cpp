#include "core/reading/written_values.hpp"

#include <censtau/cpp/text.hpp>

#include "core/data/times.hpp"

namespace censtau::core {
namespace {

/// Case, spaces and the marks . / - _ are ignored, so that N.D. and non-detect are found.
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> known) {
  constexpr std::size_t kLongest = 40;
  std::string letters = words::lower(text.substr(0, kLongest));
  std::erase_if(letters,
                [](char c) { return std::string_view(" ./-_").find(c) != std::string_view::npos; });
  return std::ranges::count(known, letters) > 0;
}

bool is_sign_and_word(std::string_view text, char sign) {
  return text.starts_with(sign) && text.find_first_of("0123456789") == std::string_view::npos;
}

CensoredValue ends_in(const TableColumn& column, std::string_view text) {
  const auto end = [&](std::string_view part, double open = kUndefined) {
    const std::optional<double> number = column.number_in(words::trim(part));
    return number && std::isnan(*number) ? open : number.value_or(kUndefined);
  };
  const auto strip_prefix = [&](std::initializer_list<std::string_view> marks) {
    const auto* mark =
        std::ranges::find_if(marks, [&](auto prefix) { return text.starts_with(prefix); });
    if (mark != marks.end()) text.remove_prefix(mark->size());
    return mark != marks.end();
  };
  if (strip_prefix({"<=", "\xE2\x89\xA4"})) return {-kInfinity, end(text)};
  if (strip_prefix({"<", "ND<", "ND <"})) return {-kInfinity, end(text), CENSTAU_RIGHT_STRICT};
  if (text.ends_with(')') && strip_prefix({"ND (<", "ND(<", "ND (", "ND("}))
    return {-kInfinity, end(text.substr(0, text.size() - 1)), CENSTAU_RIGHT_STRICT};
  if (text.ends_with(" U"))
    return {-kInfinity, end(text.substr(0, text.size() - 1)), CENSTAU_RIGHT_STRICT};
  if (strip_prefix({">=", "\xE2\x89\xA5"})) return {end(text), kInfinity, CENSTAU_LEFT_CLOSED};
  if (strip_prefix({">"}) || text.ends_with('+'))
    return {end(text.substr(0, text.size() - (text.ends_with('+') ? 1 : 0))), kInfinity};
  if (text.size() <= 2 || text.find_first_of("([") != 0 ||
      text.find_last_of(")]") != text.size() - 1)
    return {kUndefined, kUndefined};
  const std::string_view inside = text.substr(1, text.size() - 2);
  const auto parts = words::split(inside, inside.find(';') != std::string_view::npos ? ';' : ',');
  if (parts.size() != 2) return {kUndefined, kUndefined};
  CensoredValue time{end(parts[0], -kInfinity), end(parts[1], kInfinity)};
  if (time.left < time.right && text[0] == '[') time.ends |= CENSTAU_LEFT_CLOSED;
  if (time.left < time.right && text.ends_with(')')) time.ends |= CENSTAU_RIGHT_STRICT;
  return time;
}

}  // namespace

std::optional<CensoredValue> censored_value(const TableColumn& column, std::string_view text) {
  const CensoredValue value = ends_in(column, text);
  return std::isnan(value.left) || std::isnan(value.right) ? std::nullopt : std::optional(value);
}

bool says_below_limit(std::string_view text) {
  return (is_sign_and_word(text, '<') && !words::is_missing(text)) ||
         is_one_of(text, {"nd",
                          "u",
                          "uj",
                          "bdl",
                          "bld",
                          "bql",
                          "blq",
                          "blod",
                          "bloq",
                          "blloq",
                          "lod",
                          "loq",
                          "lloq",
                          "nondetect",
                          "nondetected",
                          "notdetected",
                          "undetected",
                          "undetectable",
                          "belowlod",
                          "belowloq",
                          "belowdetection",
                          "belowdetectionlimit",
                          "belowlimit"});
}

bool says_above_limit(std::string_view text) {
  return is_sign_and_word(text, '>') ||
         is_one_of(text, {"alq", "aql", "aloq", "auloq", "uloq", "tntc", "aboveloq", "abovelimit"});
}

bool says_beyond(std::string_view text) {
  return says_above_limit(text) || is_one_of(text, {"alive", "stillalive", "living", "censored",
                                                    "ongoing", "notreached", "noevent"});
}

void reject_if_error(const TableColumn& column, std::size_t row) {
  if (column.is_error(row)) {
    column.reject(row,
                  "is a spreadsheet's error, or a formula whose value was never saved; mend the "
                  "cell, or let the spreadsheet calculate it, and save the file again");
  }
}

bool says_no_answer(std::string_view text) {
  return is_one_of(
      text, {"notasked", "refused", "refusal", "declined", "don'tknow", "dontknow", "donotknow",
             "dk", "unknown", "notknown", "missing", "noanswer", "noresponse", "notanswered",
             "notapplicable", "notavailable", "notrecorded", "notstated", "notreported"});
}

bool says_measured(std::string_view text) {
  return is_one_of(text, {"=", "e", "j", "detect", "detected"});
}

}  // namespace censtau::core
