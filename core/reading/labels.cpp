#include "core/reading/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <censtau/cpp/text.hpp>

#include <utf8proc.h>
#include <algorithm>
#include <memory>
#include <unordered_map>

#include "core/data/key_sort.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Puts the text in Unicode's composed form, with further utf8proc `options`. Text that is not
/// UTF-8 is returned as it is.
std::string unicode_normalised(std::string_view text, int options) {
  utf8proc_uint8_t* buffer = nullptr;
  const utf8proc_ssize_t length = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &buffer,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(buffer, std::free);
  return length < 0 ? std::string(text) : std::string(buffer, buffer + length);
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

/// The label without case or spaces, which is equal for labels that may have been meant as one.
std::string folded_label(std::string_view text) {
  std::string folded = is_ascii(text)
                           ? words::lower(text)
                           : unicode_normalised(text, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT);
  std::erase(folded, ' ');
  return folded;
}

void warn_of_similar_labels(const TableColumn& column, const std::vector<std::string>& names,
                            RowExclusions& exclusions) {
  constexpr std::size_t kShown = 5;
  std::unordered_map<std::string, const std::string*> first_with;
  std::vector<std::string> alike;
  for (const std::string& name : names) {
    const auto [first, is_new] = first_with.emplace(folded_label(normal_label(name)), &name);
    if (!is_new && alike.size() < kShown)
      alike.push_back(words::quote(*first->second) + " and " + words::quote(name));
  }
  if (alike.empty()) return;
  exclusions.data_warnings.push_back(
      {{"similar_labels",
        {"{:name} has labels that differ only in case or a space, and are taken as different: {}",
         column.name(), fmt::format("{}", fmt::join(alike, "; "))}}});
}

Labels labels_of_numbers(const TableColumn& column, const Selection& rows) {
  Labels labels{{}, std::vector(rows.rows(), kNoLabel)};
  const RowList present_rows = rows_where(
      rows.rows(), [&](std::size_t row) { return rows.has(row) && !column.is_missing(row); });
  const auto value = [&](std::size_t k) {
    return column.number(present_rows[k]).value_or(0) + 0.0;
  };
  const SortedItems sorted =
      sort_by_key(present_rows.size(), [&](std::uint32_t k) { return ordered_key(value(k)); });
  std::map<std::string_view, std::int32_t> code_of_label;  // Two values may have one label.
  std::int32_t code = kNoLabel;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    if (!sorted.repeats(p)) {
      const std::string_view label = column.value_label(value(sorted.item(p)));
      const auto next = static_cast<std::int32_t>(labels.names.size());
      code = label.empty() ? next : code_of_label.emplace(label, next).first->second;
      if (code == next)
        labels.names.push_back(label.empty() ? column.shown(present_rows[sorted.item(p)])
                                             : std::string(label));
    }
    labels.codes[present_rows[sorted.item(p)]] = code;
  }
  return labels;
}

Labels labels_of_texts(const TableColumn& column, const Selection& rows, bool keep_level_order) {
  struct Label {
    double number;
    std::string name;
    std::size_t first_seen;
  };
  std::vector<Label> distinct;
  std::unordered_map<std::string, std::int32_t> by_normal_form;
  std::unordered_map<std::string_view, std::int32_t> by_text;
  bool numeric = true;
  const auto code_of = [&](std::size_t row) {
    if (column.lacks_label(row)) return kNoLabel;
    std::string name = column.shown(row);
    const std::optional<double> number = words::parse_number(name);
    numeric = numeric && number;
    const auto [entry, is_new] =
        by_normal_form.emplace(normal_label(name), static_cast<std::int32_t>(distinct.size()));
    if (is_new) {
      distinct.push_back({keep_level_order ? column.level(row) : number.value_or(0),
                          std::move(name), distinct.size()});
    } else if (name != distinct[entry->second].name) {
      distinct[entry->second].name = entry->first;
    }
    return entry->second;
  };
  Labels labels{{}, std::vector(rows.rows(), kNoLabel)};
  rows.for_each([&](std::size_t row) {
    const std::optional<std::string_view> text = column.text(row);
    const auto entry = text ? by_text.find(*text) : by_text.end();
    labels.codes[row] = entry != by_text.end() ? entry->second : code_of(row);
    if (text && entry == by_text.end()) by_text.emplace(*text, labels.codes[row]);
  });
  std::ranges::sort(distinct, [&](const Label& a, const Label& b) {
    return (numeric || keep_level_order) && a.number != b.number ? a.number < b.number
                                                                 : a.name < b.name;
  });
  std::vector<std::int32_t> sorted_code(distinct.size());
  for (Label& label : distinct) {
    sorted_code[label.first_seen] = static_cast<std::int32_t>(labels.names.size());
    labels.names.push_back(std::move(label.name));
  }
  for (std::int32_t& code : labels.codes) code = code == kNoLabel ? code : sorted_code[code];
  return labels;
}

}  // namespace

std::string normal_label(std::string_view text) {
  std::string spaced(text);
  if (!is_ascii(text)) {
    spaced = unicode_normalised(text, UTF8PROC_IGNORE);
    for (const std::string_view space :
         {"\xC2\xA0", "\xE2\x80\x82", "\xE2\x80\x83", "\xE2\x80\x87", "\xE2\x80\x89",
          "\xE2\x80\x8A", "\xE2\x80\xAF", "\xE3\x80\x80"}) {
      for (std::size_t at = 0; (at = spaced.find(space, at)) != std::string::npos;)
        spaced.replace(at, space.size(), " ");
    }
  }
  std::string normal;
  for (const char c : spaced) {
    const bool blank = c == ' ' || c == '\t' || c == '\n' || c == '\r';
    if (!blank || !(normal.empty() || normal.back() == ' ')) normal += blank ? ' ' : c;
  }
  if (normal.ends_with(' ')) normal.pop_back();
  return normal;
}

Labels crossed(const Labels& first, const Labels& second) {
  std::map<std::pair<std::int32_t, std::int32_t>, std::int32_t> code_of;
  const auto is_known = [&](std::size_t row) {
    return first.codes[row] != kNoLabel && second.codes[row] != kNoLabel;
  };
  const RowList known = rows_where(first.codes.size(), is_known);
  for (const std::size_t row : known) code_of.try_emplace({first.codes[row], second.codes[row]});
  Labels both{{}, std::vector(first.codes.size(), kNoLabel)};
  for (auto& [levels, code] : code_of) {
    code = static_cast<std::int32_t>(both.names.size());
    both.names.push_back(first.names[levels.first] + ", " + second.names[levels.second]);
  }
  for (const std::size_t row : known)
    both.codes[row] = code_of.at({first.codes[row], second.codes[row]});
  return both;
}

bool has_digit(std::string_view text) {
  // The compatibility form turns full-width digits and the like into plain ones.
  return unicode_normalised(text, UTF8PROC_COMPAT).find_first_of("0123456789") != std::string::npos;
}

Labels read_labels(const TableColumn& column, const Selection& rows, bool keep_level_order,
                   RowExclusions& exclusions) {
  if (!column.has_texts()) return labels_of_numbers(column, rows);
  Labels labels = labels_of_texts(column, rows, keep_level_order && column.has_levels());
  warn_of_similar_labels(column, labels.names, exclusions);
  return labels;
}

std::int32_t find_label(const Labels& labels, const TableColumn& column, std::string_view written) {
  std::string wanted = normal_label(written);
  if (std::ranges::count(labels.names, wanted) == 0 &&
      !column.text_labelled(SoughtValue(wanted)).empty())
    wanted = normal_label(column.text_labelled(SoughtValue(wanted)));
  auto match = std::ranges::find(labels.names, wanted, normal_label);
  const std::optional<double> code = column.has_texts() ? words::parse_number(wanted)
                                     : column.value_labelled(SoughtValue(wanted))
                                         ? column.value_labelled(SoughtValue(wanted))
                                         : SoughtValue(wanted).code;
  if (match == labels.names.end() && code) {
    match = std::ranges::find_if(labels.names, [&](const std::string& name) {
      return words::parse_number(name) == code || name == column.value_label(*code);
    });
  }
  // R writes TRUE and Python True, so these two words match in any case.
  if (const std::string word = words::lower(wanted);
      match == labels.names.end() && (word == "true" || word == "false"))
    match = std::ranges::find(labels.names, word, words::lower);
  return match != labels.names.end() ? static_cast<std::int32_t>(match - labels.names.begin())
                                     : kNoLabel;
}

std::int32_t require_label(const Labels& labels, const TableColumn& column,
                           std::string_view written) {
  const std::int32_t code = find_label(labels, column, written);
  if (code != kNoLabel) return code;
  constexpr std::size_t kShown = 8;
  const std::span<const std::string> examples(labels.names.data(),
                                              std::min(kShown, labels.names.size()));
  throw Failure(
      CENSTAU_INVALID_DATA,
      fmt::format("the column {} is never {}{}; it has {}{}", words::quote(column.name()),
                  words::quote(written), words::suggestion(written, labels.names),
                  examples.empty() ? "no values" : fmt::format("{}", fmt::join(examples, ", ")),
                  labels.names.size() > kShown ? ", ..." : ""));
}

}  // namespace censtau::core
