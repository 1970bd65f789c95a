#pragma once

#include <censtau/censtau.hpp>

#include "cli/arguments.hpp"
#include "cli/input/table.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

/// A file read into the library's data.
class CohortFile {
 public:
  explicit CohortFile(const InputArguments& input);

  [[nodiscard]] const Data& data() const { return data_; }

  /// Calls the library; if it names a row, adds the file and the line.
  template <class Call>
  auto locating_rows(Call call) const {
    try {
      return call();
    } catch (const Error& error) {
      if (error.row() < 0) throw;
      throw UsageError(table_.locate(static_cast<std::size_t>(error.row())) + ": " + error.what());
    }
  }

 private:
  Table table_;
  Data data_{0};
};

}  // namespace censtau::cli
