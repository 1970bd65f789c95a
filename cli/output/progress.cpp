#include "cli/output/progress.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "cli/system/process.hpp"

namespace censtau::cli {

ProgressBar::ProgressBar() {
  if (!errors_go_to_terminal()) return;
  execution_.on_progress = [this](double fraction) {
    show(fraction);
    return true;
  };
}

ProgressBar::~ProgressBar() {
  if (shown_) static_cast<void>(std::fputs("\r\033[K", stderr));
}

Execution ProgressBar::part(std::size_t first, std::size_t count, std::size_t whole) const {
  Execution scaled = execution_;
  if (!scaled.on_progress) return scaled;
  scaled.on_progress = [=, this](double fraction) {
    return execution_.on_progress(
        (static_cast<double>(first) + fraction * static_cast<double>(count)) /
        static_cast<double>(whole));
  };
  return scaled;
}

void ProgressBar::show(double fraction) {
  constexpr int kWidth = 30;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  if (elapsed.count() < 0.5) return;
  shown_ = true;
  const std::string bar = fmt::format("\r[{:<{}}] {:3.0f}%  {:.0f} s\033[K",
                                      std::string(static_cast<std::size_t>(fraction * kWidth), '#'),
                                      kWidth, 100 * fraction, elapsed.count());
  static_cast<void>(std::fputs(bar.c_str(), stderr));
}

}  // namespace censtau::cli
