// Any bytes must give data or a usage error. The first byte picks the options, and the second how
// the rest is taken: as a file, as a TIME and a file, packed with gzip, or as a workbook's parts.
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

#include <censtau/cpp/text.hpp>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "cli/input/cohort_file.hpp"

namespace {

void write_gzip(const std::string& path, std::string_view bytes) {
  gzFile file = gzopen(path.c_str(), "wb1");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size() / 2));
  gzflush(file, Z_FINISH);
  bytes.remove_prefix(bytes.size() / 2);
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
}

// Checksums would keep a fuzzer from reaching the XML of a whole archive.
void write_workbook(const std::string& path, std::string_view bytes) {
  constexpr std::array kParts{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/s.xml",
                              "xl/sharedStrings.xml", "xl/styles.xml"};
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  const auto parts = censtau::words::split(bytes, '\n');
  for (std::size_t p = 0; p < std::min(parts.size(), kParts.size()); ++p) {
    const zip_int64_t place = zip_file_add(
        archive, kParts[p], zip_source_buffer(archive, parts[p].data(), parts[p].size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(place), ZIP_CM_STORE, 0);
  }
  if (zip_close(archive) != 0) std::abort();
}

censtau::cli::InputArguments options_of(std::uint8_t bits) {
  censtau::cli::InputArguments input;
  input.quiet = true;
  const auto chosen = [&](int bit) { return (bits >> bit & 1) != 0; };
  input.times = {"x", chosen(0) ? "t:e" : chosen(1) ? "t:e=2" : "a..b"};
  if (chosen(2)) input.reading.emplace_back("origin", "o");
  if (chosen(3)) input.covariates = {"z"};
  if (chosen(4)) {
    input.reading.emplace_back("missing", "99,z=?");
    input.reading.emplace_back("drop_invalid", "true");
  }
  if (chosen(5)) input.by = "g";
  if (chosen(6)) input.weights = "w";
  if (chosen(7)) {
    input.reading.emplace_back("id", "i");
    if (chosen(0)) input.reading.emplace_back("key", "k");
    input.times = {input.times[0] + "@1", input.times[1] + "@2"};
  }
  return input;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size < 3) return 0;
  std::string_view rest(reinterpret_cast<const char*>(bytes) + 2, size - 2);
  censtau::cli::InputArguments input = options_of(bytes[0]);
  input.file = std::filesystem::temp_directory_path() / ("censtau-" + std::to_string(getpid()));
  const int form = bytes[1] % 4;
  if (form == 1) {
    const auto line = censtau::words::split(rest.substr(0, rest.find('\n')), '|');
    input.times[0] = line[0];
    if (line.size() > 1) input.reading.emplace_back("where", std::string(line[1]));
    rest.remove_prefix(rest.find('\n') + 1);
  }
  if (form == 2) {
    write_gzip(input.file, rest);
  } else if (form == 3) {
    write_workbook(input.file, rest);
  } else {
    std::ofstream(input.file) << rest;
  }
  try {
    const censtau::cli::CohortFile read(input);
  } catch (const censtau::cli::UsageError&) {
  } catch (const censtau::Error& error) {
    if (error.status() != CENSTAU_INVALID_DATA && error.status() != CENSTAU_INVALID_ARGUMENT) throw;
  }
  std::filesystem::remove(input.file);
  return 0;
}
