#include "core/reading/table_reader.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <functional>

#include "core/data/key_sort.hpp"
#include "core/reading/codes.hpp"
#include "core/reading/doubts.hpp"
#include "core/reading/needs.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

words::Header header_of(std::span<const censtau_cells> columns) {
  std::vector<std::string> names;
  for (const censtau_cells& cells : columns) names.emplace_back(cells.name);
  return words::Header(std::move(names));
}

}  // namespace

TableReader::TableReader(Cohort& cohort, std::span<const censtau_cells> columns,
                         ReadingSettings settings)
    : cohort_(cohort),
      settings_(std::move(settings)),
      header_(header_of(columns)),
      cells_(columns.begin(), columns.end()),
      rows_(cohort.subjects) {
  notes_.resize(cohort.times.size());
  cohort.ledger.policy = settings_.policy;
  choose_rows();
  if (settings_.is_long()) {
    std::vector<std::string> keys;
    for (const std::string& time : settings_.times)
      keys.push_back(settings_.columns_and_key(time).second);
    layout_.emplace(require(settings_.id),
                    settings_.key.empty() ? nullptr : &require(settings_.key), keys, rows_, cohort);
  } else if (const TableColumn* id =
                 settings_.id.empty() ? find(likely_id(header_)) : &require(settings_.id)) {
    note_identities(*id);
  }
}

const TableColumn* TableReader::find(const std::string& name) {
  const std::vector<std::size_t> found = header_.find(name);
  if (found.empty() || cells_[found[0]].count != cohort_.subjects) return nullptr;
  censtau_cells& cells = cells_[found[0]];
  cells.name = header_[found[0]].c_str();
  return &columns_.try_emplace(found[0], cells, settings_.missing).first->second;
}

const TableColumn& TableReader::require(const std::string& name) {
  if (const TableColumn* found = find(name)) return *found;
  throw Failure(CENSTAU_INVALID_DATA, "there is no column " + words::quote(name) +
                                          words::suggestion(name, header_.names()));
}

const TableColumn& TableReader::column_or_constant(const std::string& name) {
  if (find(name) != nullptr || !is_constant(name)) return require(name);
  for (const Constant& known : constants_) {
    if (known.text == name) return *known.column;
  }
  Constant& made = constants_.emplace_back(Constant{name, {}});
  made.cells.assign(cohort_.subjects, made.text.c_str());
  censtau_cells cells{};
  cells.name = made.text.c_str();
  cells.count = made.cells.size();
  cells.texts = made.cells.data();
  return made.column.emplace(cells, std::span<const std::string>());
}

void TableReader::choose_rows() {
  Ledger& ledger = cohort_.ledger;
  std::map<const TableColumn*, std::vector<Condition>> by_column;
  for (const std::string& text : settings_.where) {
    const Condition condition(text, header_);
    by_column[&require(condition.column)].push_back(condition);
  }
  for (std::size_t row = 0; row < cohort_.subjects && !ledger.uses_every_row(); ++row) {
    if (!ledger.selects(row)) rows_.remove(row);
  }
  const Selection offered = rows_;
  // So far only the conditions have asked for columns.
  for (const auto& [place, column] : columns_) {
    const Labels labels = read_labels(column, offered, false, ledger);
    const std::vector<Condition>& own = by_column.at(&column);
    // Each label's fate, after that of the rows without one.
    std::vector<bool> kept(labels.names.size() + 1, std::ranges::none_of(own, &Condition::equal));
    for (const Condition& condition : own) {
      const bool blank = words::is_missing_label(condition.value);
      kept[blank ? 0 : require_label(labels, column, condition.value) + 1] = condition.equal;
    }
    offered.for_each([&](std::size_t row) {
      if (!kept[labels.codes[row] + 1]) rows_.remove(row);
    });
  }
  if (rows_.is_whole()) return;
  const RowList others =
      rows_where(cohort_.subjects, [&](std::size_t row) { return !rows_.has(row); });
  if (others.size() == cohort_.subjects)
    throw Failure(CENSTAU_INVALID_DATA, "no row meets every condition");
  ledger.deselect(others);
}

void TableReader::note_identities(const TableColumn& id) {
  const std::size_t n = cohort_.subjects;
  if (const double* plain = id.plain();
      plain != nullptr &&
      std::adjacent_find(plain, plain + n, std::not_fn(std::less())) == plain + n)
    return;
  std::vector<std::uint64_t> identities(n);
  rows_.for_each([&](std::size_t row) {
    if (id.lacks_label(row)) return;
    const std::optional<std::string_view> text = id.text(row);
    identities[row] =
        text ? std::hash<std::string_view>()(*text) : ordered_key(id.number(row).value_or(0));
  });
  const SortedItems sorted = sort_by_key(n, [&](std::uint32_t row) { return identities[row]; });
  bool repeats = false;
  for (std::size_t p = 0; p < n && !repeats; ++p)
    repeats = sorted.repeats(p) && identities[sorted.item(p)] != 0;
  if (!repeats) return;
  cohort_.identities = std::move(identities);
  cohort_.identities_name = id.name();
}

// One date with a day above 12 settles it for all of the table's.
DateOrder TableReader::date_order(std::vector<const TableColumn*> own, const Selection& rows) {
  if (date_order_.value_or(DateOrder::kUnknown) != DateOrder::kUnknown) return *date_order_;
  if (!date_order_) {
    Frame needed = needed_columns(header_, settings_);
    for (const std::string& name : needed.column("name").texts) {
      if (const TableColumn* column = find(name);
          column != nullptr && std::ranges::count(own, column) == 0)
        own.push_back(column);
    }
  }
  return date_order_.emplace(find_date_order(own, rows, settings_));
}

void TableReader::read_time(const std::string& name, const std::string& text,
                            std::span<const censtau_cells> own) {
  require_argument(own.empty() || !layout_,
                   "in the long layout, a time is written with the table's columns");
  const auto [written, key] =
      own.empty() ? settings_.columns_and_key(text) : std::pair(text, std::string());
  const words::Header own_names = header_of(own);
  std::vector<TableColumn> own_columns;
  for (const censtau_cells& cells : own) own_columns.emplace_back(cells, settings_.missing);
  const words::Header& header = own.empty() ? header_ : own_names;
  const TimeSpelling spelling = choose_spelling(written, header);
  const auto column_named = [&](const std::string& column, bool may_be_constant) {
    const auto found = std::ranges::find(own_columns, column, &TableColumn::name);
    return found != own_columns.end() ? &*found
           : may_be_constant          ? &column_or_constant(column)
                                      : &require(column);
  };
  const TableColumn* first = column_named(spelling.first, false);
  std::vector<const TableColumn*> parts;
  for (const TimeSpelling::Part& part : spelling.parts)
    parts.push_back(column_named(part.column, spelling.form == TimeSpelling::kOtherwise));
  std::vector<const TableColumn*> timed{first};
  if (spelling.form == TimeSpelling::kInterval || spelling.form == TimeSpelling::kOtherwise)
    timed.push_back(parts[0]);

  const Selection rows = layout_ ? layout_->rows_with(key) : rows_;
  const TableColumn* origin =
      settings_.origin.empty() ? nullptr : &column_or_constant(settings_.origin);
  Clock clock(timed, origin, rows, settings_);
  Ledger& ledger = cohort_.ledger;
  if (origin != nullptr) timed.push_back(origin);
  if (clock.reads_dates()) clock.set_date_order(date_order(timed, rows));
  const TimeSource source{name, spelling, first, parts, rows, clock, settings_.closed};
  if (const std::string doubt = describe_ambiguity(written, header); !doubt.empty())
    ledger.doubts.push_back({"ambiguous_time", doubt, name});
  if (borrow_exact(source)) {
    doubt_time(source, Ends(0), header_.names(), ledger);
  } else {
    Ends ends = read_ends(source, ledger);
    doubt_time(source, ends, header_.names(), ledger);
    add_time(name, std::move(ends));
  }
  for (const TableColumn* column : timed) {
    if (!clock.reads_dates()) doubt_codes(*column, rows, name, ledger);
  }
  if (spelling.form == TimeSpelling::kEvent) doubt_labels(*parts[0], rows, name, ledger);
  if (clock.reads_dates()) doubt_mixed_dates(timed, rows, name, ledger);
  if (!clock.reads_dates() && calendar_of(*first, rows) == Calendar::kCompactDates) {
    ledger.doubts.push_back(
        {"dates_as_numbers",
         fmt::format("{} looks like dates such as 20200131, and is read as numbers; for "
                     "dates, give the date that time counts from with {}",
                     words::quote(first->name()), settings_.policy.spell("origin")),
         name});
  }
  notes_.push_back(describe_form(source));
}

bool TableReader::borrow_exact(const TimeSource& source) {
  const double* plain = source.first->plain();
  if (source.spelling.form != TimeSpelling::kColumn || plain == nullptr ||
      !source.rows.is_whole() || source.clock.origin() != nullptr)
    return false;
  const std::optional<Times> exact = Times::if_finite(source.name, {plain, cohort_.subjects});
  if (exact) cohort_.add_time(*exact);
  return exact.has_value();
}

void TableReader::add_ends(const std::string& name, std::span<const double> left,
                           std::span<const double> right, std::span<const std::uint8_t> kinds,
                           bool discrete) {
  require_argument(
      !layout_ && settings_.origin.empty(),
      "with an origin, or in the long layout, a time is written with the table's columns");
  const auto column_of = [&](std::span<const double> values) {
    censtau_cells cells{};
    cells.name = name.c_str();
    cells.count = values.size();
    cells.numbers = values.data();
    return TableColumn(cells, settings_.missing);
  };
  const std::array columns{column_of(left), column_of(right)};
  const Clock clock({}, nullptr, rows_, settings_);
  const TimeSource source{name,           {TimeSpelling::kInterval, name, {{name}}},
                          columns.data(), {&columns[1]},
                          rows_,          clock,
                          discrete};
  Ends ends = read_ends(source, cohort_.ledger);
  ends.kinds.assign(kinds.begin(), kinds.end());
  const std::size_t doubts = cohort_.ledger.doubts.size();
  for (const TableColumn& column : columns) {
    if (cohort_.ledger.doubts.size() == doubts) doubt_codes(column, rows_, name, cohort_.ledger);
  }
  add_time(name, std::move(ends));
  notes_.emplace_back("from its ends");
}

void TableReader::add_time(const std::string& name, Ends ends) {
  const auto clear = [&](std::size_t row) {
    ends.left[row] = -kInfinity;
    ends.right[row] = kInfinity;
  };
  for (Contradiction& found : contradictions_in(name, ends.left, ends.right)) {
    std::ranges::for_each(found.rows, clear);
    cohort_.ledger.note_invalid(std::move(found), name);
  }
  for (std::size_t row = 0; row < cohort_.subjects && layout_; ++row) {
    const std::size_t home = layout_->home(row);
    if (home == row || (ends.left[row] == -kInfinity && ends.right[row] == kInfinity)) continue;
    ends.left[home] = ends.left[row];
    ends.right[home] = ends.right[row];
    if (!ends.kinds.empty()) ends.kinds[home] = ends.kinds[row];
    clear(row);
  }
  const Times stated(name, std::move(ends.left), std::move(ends.right), ends.discrete);
  cohort_.add_time(ends.kinds.empty() ? stated : stated.with_kinds(ends.kinds));
}

std::span<const double> TableReader::numbers_of(const TableColumn& column) {
  if (column.plain() != nullptr && !layout_) return {column.plain(), cohort_.subjects};
  std::vector<double>& values = kept_.emplace_back(cohort_.subjects, kUndefined);
  rows_.for_each([&](std::size_t row) {
    const std::optional<double> number = column.number(row);
    const std::string_view text = column.text(row).value_or("");
    if (!number && (says_below_limit(text) || censored_value(column, text)))
      column.reject(row, "is censored, which only a time can be");
    if (!number) reject_if_error(column, row);
    if (!number && text.find_first_of("0123456789") != std::string_view::npos)
      column.reject(row, "is not a number; rewrite it as one, without any unit or remark");
    if (!number) {
      column.reject(row, "is not a number; if it stands for no value, name it with " +
                             settings_.policy.spell("missing"));
    }
    values[row] = *number;
  });
  if (layout_)
    layout_->gather(
        values, column.name(), [](double value) { return std::isnan(value); }, cohort_);
  return values;
}

Labels TableReader::labels_of(const TableColumn& column, bool own_order) {
  Labels labels = read_labels(column, rows_, own_order, cohort_.ledger);
  if (layout_)
    layout_->gather(
        labels.codes, column.name(), [](std::int32_t code) { return code == kNoLabel; }, cohort_);
  return labels;
}

// Numbers, unless it has levels or a reference, or most of its values are text or labelled.
void TableReader::read_covariate(const TableColumn& column,
                                 const std::optional<std::string>& reference) {
  constexpr std::size_t kEnough = 10'000;
  std::ptrdiff_t texts_lead = 0;
  std::size_t seen = 0;
  std::size_t labelled = 0;
  for (std::size_t row = 0; row < cohort_.subjects && seen < kEnough; ++row) {
    if (!rows_.has(row) || column.is_missing(row)) continue;
    const std::optional<double> number = column.number(row);
    ++seen;
    texts_lead += number ? -1 : 1;
    labelled += number && !column.value_label(*number).empty() ? 1 : 0;
  }
  if (seen == 0)
    throw Failure(CENSTAU_INVALID_DATA,
                  "the covariate " + words::quote(column.name()) + " has no values");
  if (!reference && !column.has_levels() && texts_lead <= 0 && labelled < seen)
    return cohort_.add_covariate(column.name(), numbers_of(column));
  const Labels labels = labels_of(column, true);
  cohort_.add_factor(column.name(), labels.codes, labels.names,
                     reference ? require_label(labels, column, *reference) : 0);
}

void TableReader::read_column(std::string_view role, const censtau_cells& cells,
                              const std::optional<std::string>& reference) {
  const TableColumn column(cells, settings_.missing);
  const std::string& name = column.name();
  const auto leave_out = [&](auto lacks) {
    cohort_.leave_out_incomplete(
        rows_where(cohort_.subjects,
                   [&](std::size_t row) { return lacks(row) && cohort_.ledger.uses(row); }),
        name);
  };
  if (role.ends_with("covariates") || role == "entry") {
    const std::size_t before = cohort_.covariates.size();
    role == "entry" ? cohort_.add_covariate(name, numbers_of(column))
                    : read_covariate(column, reference);
    for (Covariate& added : std::span(cohort_.covariates).subspan(before))
      added.role = role == "covariates" ? "" : role;
  } else if (role == "weights") {
    cohort_.set_weights(name, numbers_of(column));
  } else if (role == "frequencies") {
    return cohort_.set_counts(name, numbers_of(column));
  } else if (role == "probabilities") {
    cohort_.set_probabilities(name, numbers_of(column));
  } else if (role == "groups") {
    Labels labels = labels_of(column, true);
    cohort_.set_groups(name, labels.codes, std::move(labels.names));
  } else if (role == "lower" || role == "upper" || (role == "required" && !column.has_texts())) {
    const std::span<const double> values = numbers_of(column);
    leave_out([&](std::size_t row) { return std::isnan(values[row]); });
    if (role != "required") (role == "lower" ? cohort_.lower : cohort_.upper) = {name, values};
  } else {
    require_argument(role == "clusters" || role == "strata" || role == "required",
                     "a column has no role " + words::quote(role));
    // The bootstrap takes clusters in the order of their labels, which every language shares.
    const Labels labels = labels_of(column, false);
    leave_out([&](std::size_t row) { return labels.codes[row] == kNoLabel; });
    if (role == "clusters") cohort_.clusters.assign(labels.codes.begin(), labels.codes.end());
    if (role == "strata")
      std::tie(cohort_.strata, cohort_.strata_name) = std::tie(labels.codes, name);
  }
  doubt_codes(column, rows_, "", cohort_.ledger);
}

}  // namespace censtau::core
