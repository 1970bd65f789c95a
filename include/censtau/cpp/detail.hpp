// Converts between the C ABI's types and C++'s. It is not part of the API.
#pragma once

#include <censtau/cpp/types.hpp>

#include <cmath>
#include <exception>
#include <memory>

namespace censtau::detail {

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

template <class Into, class GetWarning, class GetPart, class GetDetail>
void read_findings(Into& into, std::size_t warnings, GetWarning get_warning, GetPart get_part,
                   std::size_t details, GetDetail get_detail) {
  const char* name = nullptr;
  const char* text = nullptr;
  for (std::size_t i = 0; i < warnings; ++i) {
    check(get_warning(i, &name, &text));
    into.warnings.push_back({name, text});
    Settings& parts = into.warning_parts.emplace_back();
    for (double number = 0;
         check(get_part(i, parts.size(), &name, &number, &text)), name != nullptr;)
      parts.push_back(text != nullptr ? Setting(name, text) : Setting(name, number));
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

/// Copies the C frame, and frees it.
inline Frame take(censtau_frame* raw) {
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
  read_findings(frame, warnings, std::bind_front(censtau_frame_warning, raw),
                std::bind_front(censtau_frame_warning_part, raw), details,
                std::bind_front(censtau_frame_detail, raw));
  return frame;
}

template <class Call>
Frame collect_frame(const Execution& execution, Call call) {
  censtau_frame* raw = nullptr;
  run(execution, [&](const censtau_execution* plain) { return call(plain, &raw); });
  return take(raw);
}

template <class Call>
Frame frame_from(Call call) {
  censtau_frame* raw = nullptr;
  check(call(&raw));
  return take(raw);
}

inline std::vector<const char*> c_strings(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  return pointers;
}

inline std::vector<censtau_setting> to_plain(const Settings& settings) {
  std::vector<censtau_setting> plain;
  for (const auto& [name, value] : settings) {
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    plain.push_back(
        numbers != nullptr
            ? censtau_setting{name.c_str(), nullptr, numbers->data(), numbers->size()}
            : censtau_setting{name.c_str(), std::get<std::string>(value).c_str(), nullptr, 0});
  }
  return plain;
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
  result.role = raw.role;
  result.scale = raw.scale;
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
  result.profile.assign(raw.profile, raw.profile + raw.profile_count);
  result.covariance.assign(raw.covariance, raw.covariance + raw.covariance_count);
  result.degrees_of_freedom = defined(raw.degrees_of_freedom);
  result.clusters_span_groups = raw.clusters_span_groups != 0;
  read_findings(result, raw.warning_count, std::bind_front(censtau_results_warning, results, index),
                std::bind_front(censtau_results_warning_part, results, index), raw.detail_count,
                std::bind_front(censtau_results_detail, results, index));
  return result;
}

/// A name that is empty or unknown gives 0.
inline std::int32_t value_named(censtau_enumeration enumeration, const std::string& name) {
  for (std::int32_t value = 0; const char* known = censtau_name(enumeration, value); ++value) {
    if (known == name) return value;
  }
  return 0;
}

/// Fills the fields that the library reads when a result is handed back. The pointers borrow from
/// `result`.
inline censtau_result to_plain(const Result& result) {
  const double undefined = std::nan("");
  censtau_result plain{};
  plain.size = sizeof plain;
  plain.group = result.group ? result.group->c_str() : nullptr;
  plain.x = result.x.c_str();
  plain.y = result.y.c_str();
  plain.estimand = result.estimand.c_str();
  plain.design = value_named(CENSTAU_ENUM_DESIGN, result.design);
  plain.method = value_named(CENSTAU_ENUM_METHOD, result.method);
  plain.measure = value_named(CENSTAU_ENUM_MEASURE, result.measure);
  plain.se_method = value_named(CENSTAU_ENUM_SE, result.se_method);
  plain.backend = value_named(CENSTAU_ENUM_BACKEND, result.backend);
  plain.n = result.n;
  plain.estimate = result.estimate.value_or(undefined);
  plain.se = result.se.value_or(undefined);
  plain.level = result.level;
  plain.ci_low = result.ci_low.value_or(undefined);
  plain.ci_high = result.ci_high.value_or(undefined);
  plain.p_value = result.p_value.value_or(undefined);
  plain.censoring_x = result.censoring_x;
  plain.censoring_y = result.censoring_y;
  plain.has_pairs = result.pairs ? 1 : 0;
  plain.pairs = result.pairs.value_or(censtau_pair_counts{});
  plain.profile_count = result.profile.size();
  plain.profile = result.profile.data();
  plain.degrees_of_freedom = result.degrees_of_freedom.value_or(undefined);
  plain.clusters_span_groups = result.clusters_span_groups ? 1 : 0;
  plain.replicate_count = result.replicates.size();
  plain.replicates = result.replicates.data();
  plain.covariance_count = result.covariance.size();
  plain.covariance = result.covariance.data();
  return plain;
}

inline std::vector<Result> take(censtau_results* raw) {
  const std::unique_ptr<censtau_results, void (*)(censtau_results*)> owner(raw,
                                                                           censtau_results_free);
  std::vector<Result> results;
  for (std::size_t i = 0; i < censtau_results_count(raw); ++i) {
    results.push_back(read_result(raw, i));
  }
  return results;
}

template <class Call>
std::vector<Result> collect(const Execution& execution, Call call) {
  censtau_results* raw = nullptr;
  run(execution, [&](const censtau_execution* plain) { return call(plain, &raw); });
  return take(raw);
}

}  // namespace censtau::detail
