// Any bytes must give data or a usage error. The first byte picks the options.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "cli/input/cohort_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const int file = memfd_create("cohort", 0);
  if (size == 0) return 0;
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes + 1, size - 1, 0) < 0) std::abort();
  censtau::cli::InputArguments input;
  input.file = "/proc/self/fd/" + std::to_string(file);
  input.quiet = true;
  input.threads = 1;
  const auto chosen = [&](int bit) { return (bytes[0] >> bit & 1) != 0; };
  input.times = {"x", chosen(0) ? "t:e" : chosen(1) ? "t:e=2" : "a..b"};
  if (chosen(2)) input.origin = "o";
  if (chosen(3)) input.covariates = {"z"};
  if (chosen(4)) input.missing = {"99", "?"};
  if (chosen(5)) input.by = "g";
  if (chosen(6)) input.weights = "w";
  if (chosen(7)) {
    input.id = "i";
    input.key = "k";
    input.times = {input.times[0] + "@1", input.times[1] + "@2"};
  }
  try {
    const censtau::cli::CohortFile read(input);
  } catch (const censtau::cli::UsageError&) {
  } catch (const censtau::Error& error) {
    if (error.status() != CENSTAU_INVALID_DATA) throw;
  }
  return 0;
}
