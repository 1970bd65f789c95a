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
  /// The whole answer that this is part of, for compare_groups.
  std::shared_ptr<const censtau_results> source;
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

template <class Into, class GetWarning, class GetDetail>
void read_findings(Into& into, std::size_t warnings, GetWarning get_warning, std::size_t details,
                   GetDetail get_detail) {
  const char* name = nullptr;
  const char* text = nullptr;
  for (std::size_t i = 0; i < warnings; ++i) {
    check(get_warning(i, &name, &text));
    into.warnings.push_back({name, text});
  }
  for (std::size_t i = 0; i < details; ++i) {
    double number = 0;
    check(get_detail(i, &name, &number, &text));
    if (text != nullptr) {
      into.details.emplace(name, text);
    } else {
      into.details.emplace(name, number);
    }
  }
}

template <class Call>
Frame collect_frame(const Execution& execution, Call call) {
  censtau_frame* raw = nullptr;
  run(execution, [&](const censtau_execution* plain) { return call(plain, &raw); });
  const std::unique_ptr<censtau_frame, void (*)(censtau_frame*)> owner(raw, censtau_frame_free);
  Frame frame;
  std::size_t columns = 0;
  std::size_t warnings = 0;
  std::size_t details = 0;
  check(censtau_frame_shape(raw, &frame.rows, &columns, &warnings, &details));
  for (std::size_t c = 0; c < columns; ++c) {
    const char* name = nullptr;
    const double* numbers = nullptr;
    const char* const* texts = nullptr;
    check(censtau_frame_column(raw, c, &name, &numbers, &texts));
    frame.names.emplace_back(name);
    if (texts != nullptr) {
      frame.texts[name].assign(texts, texts + frame.rows);
    } else {
      frame.numbers[name].assign(numbers, numbers + frame.rows);
    }
  }
  read_findings(frame, warnings, std::bind_front(censtau_frame_warning, raw), details,
                std::bind_front(censtau_frame_detail, raw));
  return frame;
}

inline std::vector<const char*> c_strings(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  return pointers;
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
  result.covariance.assign(raw.covariance, raw.covariance + raw.covariance_count);
  read_findings(result, raw.warning_count, std::bind_front(censtau_results_warning, results, index),
                raw.detail_count, std::bind_front(censtau_results_detail, results, index));
  return result;
}

template <class Call>
std::vector<Result> collect(const Execution& execution, Call call) {
  censtau_results* raw = nullptr;
  run(execution, [&](const censtau_execution* plain) { return call(plain, &raw); });
  const std::shared_ptr<censtau_results> owner(raw, censtau_results_free);
  std::vector<Result> results;
  for (std::size_t i = 0; i < censtau_results_count(raw); ++i) {
    results.emplace_back(read_result(raw, i)).source = owner;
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
    detail::check(censtau_data_set_groups(handle_.get(), group.data(),
                                          detail::c_strings(labels).data(), labels.size()));
  }

  void add_covariate(const std::string& name, const Values& values) {
    detail::check(censtau_data_add_covariate(handle_.get(), name.c_str(), hold(name, values)));
  }

  void add_factor(const std::string& name, std::span<const std::int32_t> level,
                  const std::vector<std::string>& labels, std::int32_t reference = 0) {
    require_length(name, level.size());
    detail::check(censtau_data_add_factor(handle_.get(), name.c_str(), level.data(),
                                          detail::c_strings(labels).data(), labels.size(),
                                          reference));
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

inline Frame npmle(const Data& data, std::size_t x, std::size_t y, const Options& options = {},
                   const Execution& execution = {}) {
  return detail::collect_frame(execution,
                               std::bind_front(censtau_npmle, data.get(), x, y, &options));
}

/// On a grid over the data if no points are given.
inline Frame local(const Data& data, std::size_t x, std::size_t y,
                   std::span<const double> at_x = {}, std::span<const double> at_y = {},
                   const Options& options = {}, const Execution& execution = {}) {
  if (at_x.size() != at_y.size())
    throw Error(CENSTAU_INVALID_ARGUMENT, "each point needs an x and a y");
  return detail::collect_frame(
      execution, std::bind_front(censtau_local, data.get(), x, y, at_x.data(), at_y.data(),
                                 at_x.size(), &options));
}

/// For all that one call of tau, matrix or aft returned.
inline Frame compare_groups(const std::vector<Result>& results) {
  return detail::collect_frame({}, [&](const censtau_execution*, censtau_frame** out) {
    return censtau_compare_groups(results.empty() ? nullptr : results[0].source.get(), out);
  });
}

inline std::vector<Result> aft(const Data& data, std::size_t y, const AftOptions& options = {},
                               const Execution& execution = {}) {
  return detail::collect(execution, std::bind_front(censtau_aft, data.get(), y, &options));
}

inline Frame gehan_test(const Data& data, std::size_t y) {
  return detail::collect_frame({}, [&](const censtau_execution*, censtau_frame** out) {
    return censtau_gehan_test(data.get(), y, out);
  });
}

/// Gehan's loss, for an optimiser of the caller's own.
class Gehan {
 public:
  struct Evaluation {
    std::vector<double> losses;
    std::vector<double> subgradients;
  };

  Gehan(const Data& data, std::size_t y, const AftOptions& options = {},
        const Execution& execution = {})
      : subjects_(data.subjects()) {
    censtau_gehan* raw = nullptr;
    detail::check(censtau_gehan_create(data.get(), y, &options, &execution, &raw));
    handle_.reset(raw);
  }

  [[nodiscard]] std::size_t terms() const { return censtau_gehan_terms(handle_.get()); }

  /// The vectors stand one after another; there may be no weights.
  Evaluation operator()(std::span<const double> coefficients,
                        std::span<const double> weights = {}) {
    const std::size_t count = coefficients.size() / terms();
    if (coefficients.size() != count * terms() ||
        (!weights.empty() && weights.size() != count * subjects_)) {
      throw Error(CENSTAU_INVALID_ARGUMENT, "the coefficients and weights are not whole vectors");
    }
    Evaluation result{std::vector<double>(count), std::vector<double>(coefficients.size())};
    detail::check(censtau_gehan_evaluate(handle_.get(), count, coefficients.data(),
                                         weights.empty() ? nullptr : weights.data(),
                                         result.losses.data(), result.subgradients.data()));
    return result;
  }

 private:
  std::size_t subjects_;
  std::unique_ptr<censtau_gehan, void (*)(censtau_gehan*)> handle_{nullptr, censtau_gehan_free};
};

inline Frame simulate(const Scenario& scenario, std::uint64_t run = 0) {
  return detail::collect_frame({}, [&](const censtau_execution*, censtau_frame** out) {
    return censtau_simulate(&scenario, run, out);
  });
}

inline Frame study_runs(const Scenario& scenario, std::uint64_t first, std::size_t count,
                        const std::vector<std::int32_t>& methods = {CENSTAU_METHOD_AUTO},
                        const Options& options = {}, const Execution& execution = {}) {
  return detail::collect_frame(
      execution, std::bind_front(censtau_study_runs, &scenario, first, count, methods.data(),
                                 methods.size(), &options));
}

/// Of the rows `first`, `first + step`, ... of a study's runs: with k methods, method i is (i, k).
inline Frame study_summary(const Frame& runs, double truth, double alpha = 0.05,
                           std::size_t first = 0, std::size_t step = 1) {
  std::vector<std::vector<double>> columns;
  for (const char* name : {"estimate", "se", "ci_low", "ci_high", "p_value"}) {
    std::vector<double>& column = columns.emplace_back();
    for (std::size_t row = first; row < runs.rows; row += step)
      column.push_back(runs.numbers.at(name)[row]);
  }
  return detail::collect_frame({}, [&](const censtau_execution*, censtau_frame** out) {
    return censtau_study_summary(columns[0].size(), columns[0].data(), columns[1].data(),
                                 columns[2].data(), columns[3].data(), columns[4].data(), truth,
                                 alpha, out);
  });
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
