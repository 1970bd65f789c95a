// Any estimator by its name, for C++. Include censtau/censtau.hpp.
#pragma once

#include <censtau/cpp/data.hpp>

namespace censtau {

/// Results or a frame, as the column `form` of estimators() says.
using Answer = std::variant<std::vector<Result>, Frame>;

namespace detail {

inline Answer estimate(const std::string& estimator, const censtau_data* data,
                       const Settings& settings, const Execution& execution) {
  censtau_results* results = nullptr;
  censtau_frame* frame = nullptr;
  run(execution, [&](const censtau_execution* plain) {
    return censtau_estimate(estimator.c_str(), data, to_plain(settings).data(), settings.size(),
                            plain, &results, &frame);
  });
  return frame != nullptr ? Answer(take(frame)) : Answer(take(results));
}

}  // namespace detail

inline Answer estimate(const std::string& estimator, const Data& data,
                       const Settings& settings = {}, const Execution& execution = {}) {
  return detail::estimate(estimator, data.get(), settings, execution);
}

/// Runs an estimator that takes no data.
inline Answer estimate(const std::string& estimator, const Settings& settings = {},
                       const Execution& execution = {}) {
  return detail::estimate(estimator, nullptr, settings, execution);
}

/// Checks the settings, and gives every option's value or default as text.
inline Details settle(const std::string& estimator, const Settings& settings) {
  return detail::frame_from([&](censtau_frame** out) {
           return censtau_settle(estimator.c_str(), detail::to_plain(settings).data(),
                                 settings.size(), out);
         })
      .details;
}

/// The columns of a table that these settings refer to; see censtau_table_columns.
inline Frame table_columns(const std::vector<std::string>& names, const Settings& settings) {
  return detail::frame_from([&](censtau_frame** out) {
    return censtau_table_columns(detail::c_strings(names).data(), names.size(),
                                 detail::to_plain(settings).data(), settings.size(), out);
  });
}

/// The times that patterns stand for; see censtau_table_times.
inline Frame table_times(const std::vector<std::string>& names, const Settings& settings) {
  return detail::frame_from([&](censtau_frame** out) {
    return censtau_table_times(detail::c_strings(names).data(), names.size(),
                               detail::to_plain(settings).data(), settings.size(), out);
  });
}

inline Frame estimators() { return detail::frame_from(censtau_estimators); }

inline Frame parameters(const std::string& estimator) {
  return detail::frame_from(std::bind_front(censtau_parameters, estimator.c_str()));
}

inline Frame fields(const std::string& estimator) {
  return detail::frame_from(std::bind_front(censtau_fields, estimator.c_str()));
}
inline Frame warning_codes() { return detail::frame_from(censtau_warning_codes); }
inline Frame methods() { return detail::frame_from(censtau_methods); }

}  // namespace censtau
