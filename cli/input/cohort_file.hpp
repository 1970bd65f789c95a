#pragma once

#include <censtau/censtau.hpp>

#include "cli/arguments.hpp"
#include "cli/input/long_layout.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

/// A file read into the library's data. Says on standard error how it was read.
class CohortFile {
 public:
  explicit CohortFile(const InputArguments& input);

  [[nodiscard]] const Data& data() const { return data_; }
  [[nodiscard]] const std::vector<Ends>& times() const { return times_; }
  /// Without labels if there are no groups.
  [[nodiscard]] const Factor& groups() const { return groups_; }

  /// Calls the library; if it names a row, adds the file and the line.
  template <class Call>
  auto locating_rows(Call call) const {
    try {
      return call();
    } catch (const Error& error) {
      if (error.row() < 0) throw;
      throw UsageError(locate(static_cast<std::size_t>(error.row()), error.what()));
    }
  }

 private:
  [[nodiscard]] std::string locate(std::size_t subject, const std::string& message) const;
  [[nodiscard]] std::vector<double> subject_numbers(const ColumnReader& reader,
                                                    const std::string& name);
  [[nodiscard]] Factor subject_factor(const std::string& name);
  void add_covariate(const ColumnReader& reader, const std::string& name,
                     const std::vector<std::string>& references);
  void add_subject_columns(const ColumnReader& reader, const InputArguments& input);

  Table table_;
  std::optional<LongLayout> layout_;
  std::vector<Ends> times_;
  Factor groups_;
  Data data_{0};
};

}  // namespace censtau::cli
