#include "cli/input/cohort_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/input/text.hpp"
#include "cli/output/layout.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

struct Role {
  const char* type;
  std::string column;
  std::optional<std::string> reference{};
};

std::vector<Role> roles_of(const InputArguments& input) {
  std::vector<Role> roles;
  for (const std::string& name : input.covariates) roles.push_back({"covariates", name});
  for (const auto& [role, names] : input.columns) {
    for (const std::string& name : names) roles.push_back({role.c_str(), name});
  }
  for (const std::string& given : input.references) {
    const auto own = std::ranges::find_if(
        roles, [&](const Role& role) { return given.starts_with(role.column + "="); });
    if (own == roles.end())
      throw UsageError("--reference " + quote(given) +
                       " is not COLUMN=LEVEL for one of the covariates");
    if (!own->reference) own->reference = given.substr(own->column.size() + 1);
  }
  for (const Role& role : {Role{"weights", input.weights},
                           Role{"probabilities", input.probabilities}, Role{"groups", input.by},
                           Role{"clusters", input.cluster}, Role{"frequencies", input.counts}}) {
    if (!role.column.empty()) roles.push_back(role);
  }
  return roles;
}

Settings settings_of(const InputArguments& input) {
  Settings settings = input.reading;
  settings.emplace_back("flags", "true");
  for (const std::string& time : input.times) settings.emplace_back("time", time);
  return settings;
}

const Setting* find_setting(const Settings& settings, std::string_view name) {
  const auto found = std::ranges::find(settings, name, &Setting::name);
  return found != settings.end() ? &*found : nullptr;
}

std::vector<std::string> likely_names(const InputArguments& input, const Settings& settings) {
  std::vector<std::string> names = table_columns({}, settings).texts["name"];
  for (const Role& role : roles_of(input)) names.push_back(role.column);
  return names;
}

std::string describe_time(const Frame& times, std::size_t t) {
  const auto figure = [&](const char* name) { return times.numbers.at(name)[t]; };
  std::string text =
      fmt::format("  {}, {}{}", times.texts.at("name")[t], times.texts.at("reading")[t],
                  figure("discrete") != 0 ? ", both ends included" : "");
  const char* separator = ":";
  for (const std::string kind : {"exact", "left", "interval", "right", "missing"}) {
    if (figure(kind.c_str()) == 0) continue;
    text += fmt::format("{} {} {}{}", std::exchange(separator, ","),
                        with_commas(static_cast<std::uint64_t>(figure(kind.c_str()))), kind,
                        kind == "exact" || kind == "missing" ? "" : "-censored");
  }
  return figure("least") <= figure("most")
             ? fmt::format("{}; {:.6g} to {:.6g}", text, figure("least"), figure("most"))
             : text;
}

}  // namespace

CohortFile::CohortFile(const InputArguments& input)
    : settings_(settings_of(input)), table_(input, likely_names(input, settings_)) {
  want_columns(input);
  table_.read();
  std::vector<std::size_t> number_columns;
  for (const auto& [column, held] : held_) {
    if (held.may_hold_numbers) number_columns.push_back(column);
  }
  format_.emplace(table_, input.decimal, number_columns);
  std::vector<censtau_cells> columns(table_.header().size());
  for (auto& [column, held] : held_) columns[column] = load(column, held);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    columns[column].size = sizeof(censtau_cells);
    columns[column].name = table_.header()[column].c_str();
  }
  data_ = Data(table_.rows());
  locating_rows([&] {
    data_.set_table(columns, settings_);
    for (const std::string& time : input.times) data_.read_time(time);
    read_roles(input, columns);
  });
  for (auto& [column, held] : held_) {
    // Only the numbers are still borrowed.
    held.texts = std::vector<const char*>();
    held.lengths = std::vector<std::size_t>();
  }
  report(input);
}

void CohortFile::want_columns(const InputArguments& input) {
  Frame needed = table_columns(table_.header(), settings_);
  for (std::size_t c = 0; c < needed.rows; ++c) {
    const std::string& name = needed.texts["name"][c];
    const std::string& use = needed.texts["use"][c];
    if (use == "id" &&
        (!input.cluster.empty() || words::find_name(table_.header(), name).size() > 1))
      continue;
    HeldColumn& held = held_[table_.want(name)];
    held.may_hold_numbers = held.may_hold_numbers || use == "number";
    held.holds_labels = held.holds_labels || use == "label" || use == "id";
  }
  if (!needed.warnings.empty()) throw UsageError(needed.warnings.front().message);
  for (const Role& role : roles_of(input)) {
    HeldColumn& held = held_[table_.want(role.column)];
    const bool labels =
        role.type == std::string_view("groups") || role.type == std::string_view("clusters");
    held.may_hold_numbers = held.may_hold_numbers || !labels;
    held.holds_labels = held.holds_labels || labels || role.reference;
  }
  if (const Setting* id = find_setting(settings_, "id");
      id != nullptr && !std::get<std::string>(id->value).empty())
    id_column_ = table_.want(std::get<std::string>(id->value));
}

censtau_cells CohortFile::load(std::size_t column, HeldColumn& held) {
  censtau_cells cells{};
  cells.count = table_.rows();
  held.value_labels = table_.value_labels(column);
  held.numbers = format_->read_plain(column, held.holds_labels && held.value_labels.labels.empty());
  if (held.numbers) {
    held.labels = detail::c_strings(held.value_labels.labels);
    cells.numbers = held.numbers->data();
    cells.label_count = held.labels.size();
    cells.labels = held.labels.empty() ? nullptr : held.labels.data();
    cells.labelled = held.value_labels.values.data();
    return cells;
  }
  for (const std::string_view text : table_.decoded(column)) {
    held.texts.push_back(text.data());
    held.lengths.push_back(text.size());
  }
  cells.texts = held.texts.data();
  cells.lengths = held.lengths.data();
  cells.user_data = &*format_;
  cells.read_number = [](const char* text, std::size_t length, double* number, void* format) {
    const std::optional<double> found =
        static_cast<const NumberFormat*>(format)->parse({text, length});
    *number = found.value_or(0);
    return found ? 1 : 0;
  };
  return cells;
}

void CohortFile::read_roles(const InputArguments& input,
                            const std::vector<censtau_cells>& columns) {
  for (const Role& role : roles_of(input)) {
    censtau_cells cells = columns[table_.want(role.column)];
    // A term is named as the user wrote it.
    cells.name = role.column.c_str();
    data_.read_column(role.type, cells, role.reference);
  }
}

void CohortFile::report(const InputArguments& input) {
  for (const Warning& doubt : table_.doubts()) data_.warn(doubt);
  if (!table_.weighted_by().empty() && input.weights.empty() && input.counts.empty()) {
    data_.warn(
        {"option_ignored", "the file weights its cases by " + quote(table_.weighted_by()) +
                               ", which is used only if it is named with --counts or --weights"});
  }
  const bool closed = find_setting(settings_, "closed") != nullptr;
  if (input.quiet && !closed) return;
  const Frame times = data_.describe();
  if (closed && std::ranges::count(times.numbers.at("discrete"), 1) == 0)
    write_message(
        "warning: ",
        "--closed is ignored, since no time is an interval in two columns [option_ignored]");
  if (input.quiet) return;
  const auto subjects = static_cast<std::size_t>(std::get<double>(times.details.at("subjects")));
  write_message(
      "read ",
      table_.describe() + (format_->decimal_comma() ? ", decimal commas" : "") +
          (subjects != table_.rows() ? fmt::format("; {} subjects", with_commas(subjects)) : ""));
  for (std::size_t t = 0; t < times.rows; ++t)
    write_message("", printable(describe_time(times, t)));
}

std::string CohortFile::locate(std::size_t row) const {
  return table_.locate(row) +
         (id_column_ ? ", subject " + quote(table_.cell(row, *id_column_)) : "");
}

}  // namespace censtau::cli
