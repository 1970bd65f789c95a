#pragma once

#include <censtau/censtau.hpp>

#include <chrono>

namespace censtau::cli {

/// Shows a bar on standard error while a long call runs, if that is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  [[nodiscard]] const Execution& execution() const { return execution_; }
  /// The execution for a call that does `count` of `whole` items, starting at `first`, so that its
  /// progress fills that part of the bar.
  [[nodiscard]] Execution part(std::size_t first, std::size_t count, std::size_t whole) const;

 private:
  void show(double fraction);

  Execution execution_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool shown_ = false;
};

}  // namespace censtau::cli
