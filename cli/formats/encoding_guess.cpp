#include <uchardet.h>

#include "cli/formats/formats.hpp"

namespace censtau::cli {

std::string guess_encoding(std::string_view sample) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  // The detector withholds its answer on short texts, which labels are.
  constexpr std::size_t kLongEnough = 2000;
  for (std::size_t given = 0; given < kLongEnough && !sample.empty(); given += sample.size()) {
    if (uchardet_handle_data(detector.get(), sample.data(), sample.size()) != 0) return {};
  }
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

}  // namespace censtau::cli
