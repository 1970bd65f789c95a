// Reads columns of labels: groups, levels, clusters and ids.
#pragma once

#include "core/data/cohort.hpp"
#include "core/reading/column.hpp"

namespace censtau::core {

struct Labels {
  /// The labels are in the factor's order, or in numerical order if all are numbers, or else in the
  /// order of their bytes.
  std::vector<std::string> names;
  /// Each row's index in `names`, or kNoLabel.
  std::vector<std::int32_t> codes;
};

/// Labels that differ only in runs of spaces or in Unicode form are merged, and those that differ
/// only in case draw a warning. Without `keep_level_order`, a factor's levels are sorted as any
/// text is.
Labels read_labels(const TableColumn& column, const Selection& rows, bool keep_level_order,
                   RowExclusions& exclusions);

/// The label in Unicode's composed form, trimmed and with single spaces.
std::string normal_label(std::string_view text);

/// The index of the label that the user wrote, or of the value that it labels, or kNoLabel.
std::int32_t find_label(const Labels& labels, const TableColumn& column, std::string_view written);
/// As find_label, but fails if there is no such label, listing those that there are.
std::int32_t require_label(const Labels& labels, const TableColumn& column,
                           std::string_view written);

/// A label for each combination that occurs, in the order of the first and then of the second.
Labels crossed(const Labels& first, const Labels& second);

/// Whether the text has a digit. Such a cell holds information, so no message suggests calling it
/// missing.
bool has_digit(std::string_view text);

}  // namespace censtau::core
