#include <uchardet.h>

#include "cli/formats/formats.hpp"

namespace censtau::cli {

std::string guess_encoding(std::string_view sample) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  // The detector gives no answer on a text as short as a few labels, so the sample is repeated.
  constexpr std::size_t kLongEnough = 2000;
  for (std::size_t bytes_fed = 0; bytes_fed < kLongEnough && !sample.empty();
       bytes_fed += sample.size()) {
    if (uchardet_handle_data(detector.get(), sample.data(), sample.size()) != 0) return {};
  }
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

}  // namespace censtau::cli
