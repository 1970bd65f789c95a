// Showing an answer, for C++. Include censtau/censtau.hpp.
#pragma once

#include <censtau/cpp/estimators.hpp>

namespace censtau {

struct Cause {
  Warning warning;
  /// The results that it touches; empty if that is all of them.
  std::string where;
};

/// An answer's warnings, tables, figure and report; see censtau_answer_create and _show.
class Presenter {
 public:
  /// The estimator may be empty. Any data must outlive this.
  explicit Presenter(const std::string& estimator = {}, const Data* data = nullptr,
                     const Settings& settings = {}) {
    censtau_answer* raw = nullptr;
    detail::check(censtau_answer_create(estimator.empty() ? nullptr : estimator.c_str(),
                                        data != nullptr ? data->get() : nullptr,
                                        detail::to_plain(settings).data(), settings.size(), &raw));
    handle_.reset(raw);
  }

  Presenter& add(const Result& result) {
    const censtau_result plain = detail::to_plain(result);
    detail::check(censtau_answer_add_result(handle_.get(), &plain));
    return add_findings(result);
  }

  Presenter& add(const Frame& frame) {
    for (const std::string& name : frame.names) {
      const bool is_text = frame.texts.contains(name);
      detail::check(censtau_answer_add_column(
          handle_.get(), name.c_str(), is_text ? nullptr : frame.numbers.at(name).data(),
          is_text ? detail::c_strings(frame.texts.at(name)).data() : nullptr, frame.rows));
    }
    return add_findings(frame);
  }

  [[nodiscard]] Frame show(const std::string& part, const Execution& execution = {}) const {
    return detail::collect_frame(execution,
                                 std::bind_front(censtau_answer_show, handle_.get(), part.c_str()));
  }

  /// Returns the text of the part "text", "notes" or "report".
  [[nodiscard]] std::string text(const std::string& part = "text",
                                 const Execution& execution = {}) const {
    return std::get<std::string>(show(part, execution).details.at("text"));
  }

  /// The warnings, with each cause said once.
  [[nodiscard]] std::vector<Cause> causes() const {
    Frame table = show("warnings");
    std::vector<Cause> merged(table.rows);
    for (std::size_t c = 0; c < table.rows; ++c)
      merged[c] = {{table.texts["code"][c], table.texts["message"][c]}, table.texts["where"][c]};
    return merged;
  }

 private:
  template <class ResultOrFrame>
  Presenter& add_findings(const ResultOrFrame& answer) {
    Settings details;
    for (const auto& named : answer.details)
      std::visit([&](const auto& value) { details.emplace_back(named.first, value); },
                 named.second);
    detail::check(censtau_answer_add_details(handle_.get(), detail::to_plain(details).data(),
                                             details.size()));
    for (std::size_t w = 0; w < answer.warnings.size(); ++w) {
      // A caller who has added or removed warnings has only their messages to go by.
      const Settings parts = answer.warning_parts.size() == answer.warnings.size()
                                 ? answer.warning_parts[w]
                                 : Settings{{"code", answer.warnings[w].code},
                                            {"message", answer.warnings[w].message}};
      detail::check(
          censtau_answer_add_warning(handle_.get(), detail::to_plain(parts).data(), parts.size()));
    }
    return *this;
  }

  std::unique_ptr<censtau_answer, void (*)(censtau_answer*)> handle_{nullptr, censtau_answer_free};
};

/// The warnings of one call's results, with each cause said once.
inline std::vector<Cause> warning_causes(const std::vector<Result>& results) {
  Presenter presenter;
  for (const Result& result : results) presenter.add(result);
  return presenter.causes();
}

}  // namespace censtau
