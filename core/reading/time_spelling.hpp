// The grammar of a TIME: which of a table's columns a text means, and how.
#pragma once

#include <censtau/cpp/text.hpp>

#include <optional>
#include <string>
#include <vector>

#include "core/support/warning.hpp"

namespace censtau::core {

struct TimeSpelling {
  enum Form {
    kColumn,     // level
    kInterval,   // left..right, a stem, or left..right:type=Right:above
    kEvent,      // time:event, time:event=2, time:cause=1:competing
    kFlagged,    // value:flag:below, value:flag=-1:below:flag=1:above
    kOtherwise,  // value:or-below=limit, death:or-after=last_contact
  };
  struct Part {
    std::string column;
    std::optional<std::string> value{};
    bool below = false;
  };

  Form form;
  std::string first;
  std::vector<Part> parts{};
  /// If there are competing events, their values; or an empty text for every other value but 0.
  std::optional<std::string> competing{};
};

/// Every way to read the text, the likeliest first.
std::vector<TimeSpelling> spellings_of(std::string_view time);

/// The first spelling whose columns the header has, or else the one whose missing column is the
/// most useful to name. Its columns are spelt as in the header, where it has them.
TimeSpelling choose_spelling(std::string_view time, const words::Header& header);

/// Whether there is a way to read the text with the header's columns.
bool is_in_header(std::string_view time, const words::Header& header);

/// Warns if the text names both a column and the stem of a _left and _right pair.
std::optional<Warning> describe_ambiguity(std::string_view time, const words::Header& header);

/// Whether the text is a number or a date, which can stand for a constant column.
bool is_constant(std::string_view text);

}  // namespace censtau::core
