// The C++20 API: ownership, exceptions and std::optional over the C ABI, which censtau.h documents.
#pragma once

#include <censtau/censtau.h>

#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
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

struct Execution : censtau_execution {
  Execution() : censtau_execution{} { censtau_execution_init(this, sizeof(censtau_execution)); }

  /// Return false to cancel. An exception cancels too, and comes out of the call.
  std::function<bool(double fraction)> on_progress;
};

struct Warning {
  std::string code;
  std::string message;

  bool operator==(const Warning&) const = default;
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
  std::map<std::string, std::variant<double, std::string>> details;
  std::vector<double> replicates;
};

namespace detail {

inline void check(censtau_status status) {
  if (status != CENSTAU_OK) throw Error(status, censtau_error_message(), censtau_error_row());
}

inline std::optional<double> defined(double value) {
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

/// Runs `call` with a C callback in place of `on_progress`, so no exception crosses the ABI.
template <class Call>
void run(const Execution& execution, Call call) {
  struct Relay {
    const Execution* execution;
    std::exception_ptr thrown;
  } relay{&execution, nullptr};
  censtau_execution plain = static_cast<const censtau_execution&>(execution);
  if (execution.on_progress) {
    plain.user_data = &relay;
    plain.progress = [](double fraction, void* user_data) {
      auto* self = static_cast<Relay*>(user_data);
      try {
        return self->execution->on_progress(fraction) ? 0 : 1;
      } catch (...) {
        self->thrown = std::current_exception();
        return 1;
      }
    };
  }
  const censtau_status status = call(&plain);
  if (relay.thrown) std::rethrow_exception(relay.thrown);
  check(status);
}

inline Result read_result(const censtau_results* results, std::size_t index) {
  censtau_result raw{};
  raw.size = sizeof raw;
  check(censtau_results_get(results, index, &raw));
  Result result;
  if (raw.group != nullptr) result.group = raw.group;
  result.x = raw.x;
  result.y = raw.y;
  result.estimand = raw.estimand;
  result.design = censtau_name(CENSTAU_ENUM_DESIGN, raw.design);
  result.method = censtau_name(CENSTAU_ENUM_METHOD, raw.method);
  result.measure = censtau_name(CENSTAU_ENUM_MEASURE, raw.measure);
  result.se_method = censtau_name(CENSTAU_ENUM_SE, raw.se_method);
  result.backend = censtau_name(CENSTAU_ENUM_BACKEND, raw.backend);
  result.n = raw.n;
  result.n_omitted = raw.n_omitted;
  result.estimate = defined(raw.estimate);
  result.se = defined(raw.se);
  result.level = raw.level;
  result.ci_low = defined(raw.ci_low);
  result.ci_high = defined(raw.ci_high);
  result.p_value = defined(raw.p_value);
  result.censoring_x = raw.censoring_x;
  result.censoring_y = raw.censoring_y;
  if (raw.has_pairs != 0) result.pairs = raw.pairs;
  result.replicates.assign(raw.replicates, raw.replicates + raw.replicate_count);
  const char* name = nullptr;
  const char* text = nullptr;
  for (std::size_t i = 0; i < raw.warning_count; ++i) {
    check(censtau_results_warning(results, index, i, &name, &text));
    result.warnings.push_back({name, text});
  }
  for (std::size_t i = 0; i < raw.detail_count; ++i) {
    double number = 0;
    check(censtau_results_detail(results, index, i, &name, &number, &text));
    if (text != nullptr) {
      result.details.emplace(name, text);
    } else {
      result.details.emplace(name, number);
    }
  }
  return result;
}

template <class Call>
std::vector<Result> collect(const Execution& execution, Call call) {
  censtau_results* raw = nullptr;
  run(execution, [&](const censtau_execution* plain) { return call(plain, &raw); });
  const std::unique_ptr<censtau_results, void (*)(censtau_results*)> owner(raw,
                                                                           censtau_results_free);
  std::vector<Result> results;
  for (std::size_t i = 0; i < censtau_results_count(raw); ++i) {
    results.push_back(read_result(raw, i));
  }
  return results;
}

}  // namespace detail

/// Values for a Data: a vector handed over is kept, and anything else must outlive the Data.
class Values {
 public:
  Values(std::span<const double> borrowed) : view_(borrowed) {}
  Values(const std::vector<double>& borrowed) : view_(borrowed) {}
  Values(std::vector<double>&& kept)
      : kept_(std::make_shared<const std::vector<double>>(std::move(kept))), view_(*kept_) {}
  Values(std::initializer_list<double> values) : Values(std::vector<double>(values)) {}

  [[nodiscard]] std::span<const double> view() const { return view_; }

 private:
  std::shared_ptr<const std::vector<double>> kept_;
  std::span<const double> view_;
};

/// A cohort. Each add_ function returns the number of the time that it adds.
class Data {
 public:
  explicit Data(std::size_t subjects) : subjects_(subjects) {
    censtau_data* raw = nullptr;
    detail::check(censtau_data_create(subjects, &raw));
    handle_.reset(raw);
  }

  std::size_t add_exact(const std::string& name, const Values& time) {
    detail::check(censtau_data_add_exact(handle_.get(), name.c_str(), hold(name, time)));
    return times_++;
  }

  std::size_t add_intervals(const std::string& name, const Values& left, const Values& right,
                            bool closed = false) {
    detail::check(censtau_data_add_intervals(handle_.get(), name.c_str(), hold(name, left),
                                             hold(name, right), closed ? 1 : 0));
    return times_++;
  }

  std::size_t add_events(const std::string& name, const Values& time, const Values& event) {
    detail::check(
        censtau_data_add_events(handle_.get(), name.c_str(), hold(name, time), hold(name, event)));
    return times_++;
  }

  void set_weights(const Values& weights, const std::string& name = "weights") {
    detail::check(censtau_data_set_weights(handle_.get(), name.c_str(), hold(name, weights)));
  }

  void set_probabilities(const Values& values, const std::string& name = "probabilities") {
    detail::check(censtau_data_set_probabilities(handle_.get(), name.c_str(), hold(name, values)));
  }

  void set_clusters(std::span<const std::int64_t> ids) {
    require_length("clusters", ids.size());
    detail::check(censtau_data_set_clusters(handle_.get(), ids.data()));
  }

  void set_groups(std::span<const std::int32_t> group, const std::vector<std::string>& labels) {
    require_length("groups", group.size());
    std::vector<const char*> pointers;
    pointers.reserve(labels.size());
    for (const std::string& label : labels) pointers.push_back(label.c_str());
    detail::check(
        censtau_data_set_groups(handle_.get(), group.data(), pointers.data(), pointers.size()));
  }

  [[nodiscard]] std::size_t subjects() const { return subjects_; }
  [[nodiscard]] const censtau_data* get() const { return handle_.get(); }

 private:
  void require_length(const std::string& name, std::size_t length) const {
    if (length == subjects_) return;
    throw Error(CENSTAU_INVALID_ARGUMENT, "'" + name + "' has " + std::to_string(length) +
                                              " values for " + std::to_string(subjects_) +
                                              " subjects");
  }

  const double* hold(const std::string& name, const Values& values) {
    require_length(name, values.view().size());
    return held_.emplace_back(values).view().data();
  }

  std::size_t subjects_;
  std::size_t times_ = 0;
  std::vector<Values> held_;
  std::unique_ptr<censtau_data, void (*)(censtau_data*)> handle_{nullptr, censtau_data_free};
};

/// The association of times x and y: one result a group.
inline std::vector<Result> tau(const Data& data, std::size_t x, std::size_t y,
                               const Options& options = {}, const Execution& execution = {}) {
  return detail::collect(execution, [&](const censtau_execution* plain, censtau_results** out) {
    return censtau_tau(data.get(), x, y, &options, plain, out);
  });
}

/// Every pair of times, within each group.
inline std::vector<Result> matrix(const Data& data, const Options& options = {},
                                  const Execution& execution = {}) {
  return detail::collect(execution, [&](const censtau_execution* plain, censtau_results** out) {
    return censtau_matrix(data.get(), &options, plain, out);
  });
}

/// A range of the bootstrap's estimates.
inline std::vector<double> replicates(const Data& data, std::size_t x, std::size_t y,
                                      std::uint64_t first, std::size_t count,
                                      const Options& options = {},
                                      const Execution& execution = {}) {
  std::vector<double> estimates(count);
  detail::run(execution, [&](const censtau_execution* plain) {
    return censtau_replicates(data.get(), x, y, &options, plain, first, count, estimates.data());
  });
  return estimates;
}

struct Tile {
  std::size_t first_row = 0;
  std::size_t rows = 0;
  std::size_t first_column = 0;
  std::size_t columns = 0;
};

/// The censtau_score of each pair in a tile, row by row; the whole matrix if none is given.
inline std::vector<std::int8_t> concordance(const Data& data, std::size_t x, std::size_t y,
                                            std::optional<Tile> tile = std::nullopt,
                                            const Execution& execution = {}) {
  const Tile t = tile.value_or(Tile{0, data.subjects(), 0, data.subjects()});
  const bool possible = t.rows <= data.subjects() && t.columns <= data.subjects();
  std::vector<std::int8_t> scores(possible ? t.rows * t.columns : 0);
  detail::run(execution, [&](const censtau_execution* plain) {
    return censtau_concordance_tile(data.get(), x, y, plain, t.first_row, t.rows, t.first_column,
                                    t.columns, scores.data());
  });
  return scores;
}

inline std::vector<censtau_device> devices() {
  std::size_t count = 0;
  detail::check(censtau_device_count(&count));
  std::vector<censtau_device> found(count);
  for (std::size_t i = 0; i < count; ++i) {
    found[i].size = sizeof(censtau_device);
    detail::check(censtau_device_get(i, &found[i]));
  }
  return found;
}

}  // namespace censtau
