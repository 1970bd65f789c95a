#include "cli/output/streams.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace censtau::cli {
namespace {

GrowingFile* output_file = nullptr;

}  // namespace

OutputFile::OutputFile(std::string path) {
  if (!path.empty()) output_file = &file_.emplace(std::move(path));
}

OutputFile::~OutputFile() { output_file = nullptr; }

void OutputFile::commit() const {
  if (file_) file_->commit();
}

void write_output(std::string_view text) {
  if (output_file != nullptr) return output_file->add(text);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }
}

void write_message(std::string_view prefix, std::string_view text) {
  const std::string line = std::string(prefix) + printable(text, true) + "\n";
  static_cast<void>(std::fputs(line.c_str(), stderr));
}

}  // namespace censtau::cli
