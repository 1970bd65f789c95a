// Errors, options and results, for C++. Include censtau/censtau.hpp.
#pragma once

#include <censtau/censtau.h>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace censtau {

class Error : public std::runtime_error {
 public:
  Error(censtau_status status, const std::string& message, std::int64_t row = -1)
      : std::runtime_error(message), status_(status), row_(row) {}

  [[nodiscard]] censtau_status status() const { return status_; }
  /// The index, from 0, of the row that the message names; -1 if it names none.
  [[nodiscard]] std::int64_t row() const { return row_; }

 private:
  censtau_status status_;
  std::int64_t row_;
};

struct Options : censtau_options {
  Options() : censtau_options{} { censtau_options_init(this, sizeof(censtau_options)); }
};

struct AftOptions : censtau_aft_options {
  AftOptions() : censtau_aft_options{} {
    censtau_aft_options_init(this, sizeof(censtau_aft_options));
  }
};

struct Scenario : censtau_scenario {
  Scenario() : censtau_scenario{} { censtau_scenario_init(this, sizeof(censtau_scenario)); }
};

struct Execution : censtau_execution {
  Execution() : censtau_execution{} { censtau_execution_init(this, sizeof(censtau_execution)); }

  /// Return false to cancel. An exception cancels too, and comes out of the call.
  std::function<bool(double fraction)> on_progress;
};

/// An option's name, and its value as text or as numbers.
struct Setting {
  Setting(std::string option, std::string given)
      : name(std::move(option)), value(std::move(given)) {}
  Setting(std::string option, std::vector<double> given)
      : name(std::move(option)), value(std::move(given)) {}
  Setting(std::string option, std::initializer_list<double> given)
      : Setting(std::move(option), std::vector(given)) {}
  Setting(std::string option, double given) : Setting(std::move(option), {given}) {}

  std::string name;
  std::variant<std::string, std::vector<double>> value;
};
using Settings = std::vector<Setting>;

struct Warning {
  std::string code;
  std::string message;

  bool operator==(const Warning&) const = default;
};

using Details = std::map<std::string, std::variant<double, std::string>>;

/// A censtau_frame that owns its contents.
struct Frame {
  std::size_t rows = 0;
  std::vector<std::string> names;  // Of the columns, in order; each is in one of the two maps.
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::vector<std::string>> texts;
  std::vector<Warning> warnings;
  Details details;
  /// For each warning, its severity, templates and arguments; see censtau_frame_warning_part.
  std::vector<Settings> warning_parts{};
};

/// A censtau_result that owns its contents. What is undefined is empty.
struct Result {
  std::optional<std::string> group;
  std::string x;
  std::string y;
  std::string estimand;
  std::string design;
  std::string method;
  std::string measure;
  std::string se_method;
  std::string backend;
  std::uint64_t n = 0;
  std::uint64_t n_omitted = 0;
  std::optional<double> estimate;
  std::optional<double> se;
  double level = 0;
  std::optional<double> ci_low;
  std::optional<double> ci_high;
  std::optional<double> p_value;
  censtau_censoring_counts censoring_x{};
  censtau_censoring_counts censoring_y{};
  std::optional<censtau_pair_counts> pairs;
  std::vector<Warning> warnings;
  Details details;
  std::vector<double> replicates;
  std::vector<double> covariance;
  /// These are of the interval's t distribution. They are empty for a percentile interval.
  std::optional<double> degrees_of_freedom;
  bool clusters_span_groups = false;
  std::vector<double> profile;
  /// For each warning, its severity, templates and arguments; see censtau_results_warning_part.
  std::vector<Settings> warning_parts{};
  std::string role{};
  std::string scale{};

  /// Whether this is a model's coefficient, in which case x is the term and y the time.
  [[nodiscard]] bool is_coefficient() const { return measure == "coefficient"; }
  /// Whether `x` names a term of a model, and not a time.
  [[nodiscard]] bool is_term() const {
    return is_coefficient() || (!role.empty() && role != "association");
  }
};

}  // namespace censtau
