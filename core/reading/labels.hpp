// Columns of names: groups, levels, clusters and ids.
#pragma once

#include "core/data/cohort.hpp"
#include "core/reading/column.hpp"

namespace censtau::core {

struct Labels {
  /// In order: the column's own, or by number if all are numbers, or by their bytes.
  std::vector<std::string> names;
  /// Each row's place among them, or kNoLabel.
  std::vector<std::int32_t> codes;
};

/// Labels that differ only in spacing or Unicode form are one. Warns of those that differ only in
/// case. Without `own_order`, levels are sorted as any text is.
Labels read_labels(const TableColumn& column, const Selection& rows, bool own_order,
                   RowExclusions& exclusions);

/// In Unicode's composed form, with single spaces.
std::string normal_label(std::string_view text);

/// The place of the label that the user wrote, or of the value that it labels; kNoLabel if none.
std::int32_t find_label(const Labels& labels, const TableColumn& column, std::string_view written);
/// The same, failing with the labels that there are.
std::int32_t require_label(const Labels& labels, const TableColumn& column,
                           std::string_view written);

/// A label for each combination that occurs, in the order of the first and then of the second.
Labels crossed(const Labels& first, const Labels& second);

/// A cell with a digit holds information, which calling it missing would drop.
bool has_digit(std::string_view text);

}  // namespace censtau::core
