// The files that the command writes. The path "-" is standard output.
#pragma once

#include <string>
#include <string_view>

namespace censtau::cli {

/// Fails now if a file could not be written later, or would take the place of the input or of the
/// other. Any of the three may be empty.
void check_destinations(const std::string& input, const std::string& output,
                        const std::string& report);

/// Replaces a file whole, keeping its mode, or on failure leaves it as it was. A stream is appended
/// to.
void write_file(const std::string& path, std::string_view text);

/// Does what write_file does for a text that comes in parts. A long text waits on the disk in a
/// file without a name, so that nothing is left behind if the command is stopped.
class GrowingFile {
 public:
  explicit GrowingFile(std::string path) : path_(std::move(path)) {}
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  void add(std::string_view text);
  void commit() const;

 private:
  std::string path_;
  int earlier_ = -1;  // The descriptor of what comes before the text.
  std::string text_;
};

}  // namespace censtau::cli
