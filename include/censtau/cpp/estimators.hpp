// Any estimator by its name, for C++. Include censtau/censtau.hpp.
#pragma once

#include <censtau/cpp/data.hpp>

namespace censtau {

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

/// Results for the kinds association and coefficients, and otherwise a frame.
using Answer = std::variant<std::vector<Result>, Frame>;

namespace detail {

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

/// For an estimator that takes no data.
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

inline Frame estimators() { return detail::frame_from(censtau_estimators); }

inline Frame parameters(const std::string& estimator) {
  return detail::frame_from(std::bind_front(censtau_parameters, estimator.c_str()));
}

inline Frame methods() { return detail::frame_from(censtau_methods); }

}  // namespace censtau
