#pragma once

#include <censtau/censtau.hpp>

#include <map>

#include "cli/arguments.hpp"
#include "cli/input/numbers.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

/// A file read into the library's data. Says on standard error how it was read.
class CohortFile {
 public:
  explicit CohortFile(InputArguments input);

  [[nodiscard]] const Data& data() const { return data_; }
  [[nodiscard]] const std::vector<std::string>& header() const { return table_.header(); }
  /// The names of the times, or of a matrix's rows. `against` gives those of its columns, if they
  /// differ.
  [[nodiscard]] std::vector<std::string> times() const {
    return {names_.data(), names_.data() + names_.size() - against_};
  }
  [[nodiscard]] std::vector<std::string> against() const {
    return {names_.data() + names_.size() - against_, names_.data() + names_.size()};
  }

  /// Calls the library; if it names a row, adds the file and the line.
  template <class Call>
  auto locating_rows(Call call) const {
    try {
      return call();
    } catch (const Error& error) {
      if (error.row() < 0) throw;
      throw UsageError(locate(static_cast<std::size_t>(error.row())) + ": " + error.what());
    }
  }

 private:
  /// One of the table's columns, with the memory that its censtau_cells point to.
  struct HeldColumn {
    bool may_hold_numbers = false;
    bool holds_labels = false;
    std::optional<std::vector<double>> numbers;
    std::vector<const char*> texts;
    std::vector<std::size_t> lengths;
    ValueLabels value_labels;
    std::vector<const char*> labels;
    std::vector<const char*> labelled_texts;
  };

  std::vector<std::string> expand_patterns(const InputArguments& input);
  void expand_names(std::vector<std::string>& names, const InputArguments& input) const;
  void want_columns(const InputArguments& input);
  censtau_cells load(std::size_t column, HeldColumn& held);
  void read_roles(const InputArguments& input, const std::vector<censtau_cells>& columns);
  void report(const InputArguments& input);
  [[nodiscard]] std::string locate(std::size_t row) const;

  Settings settings_;
  Table table_;
  std::vector<std::string> names_;
  std::size_t against_ = 0;
  std::optional<NumberFormat> format_;
  std::map<std::size_t, HeldColumn> held_;
  std::optional<std::size_t> id_column_;
  Data data_{0};
};

}  // namespace censtau::cli
