#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/formats/formats.hpp"
#include "cli/input/bytes.hpp"
#include "cli/input/code_page.hpp"
#include "cli/system/converter.hpp"

namespace censtau::cli {

/// A file's text: decompressed, in UTF-8 if it declares another encoding, and without a byte-order
/// mark. A workbook's sheet comes as text too; a data set has none.
class Source {
 public:
  /// `names` are columns that the table is likely to hold.
  Source(const InputArguments& input, const std::vector<std::string>& names);

  /// Appends the next few megabytes, and returns whether there may be more.
  bool read(std::string& text);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// What was detected about the file, such as "gzip", for telling the user.
  [[nodiscard]] const std::vector<std::string>& traits() const { return traits_; }
  [[nodiscard]] bool is_sheet() const { return sheet_ != nullptr; }
  /// Null unless the file is a SAS, SPSS or Stata data set.
  [[nodiscard]] DataSet* data_set() const { return data_set_.get(); }

 private:
  bool read_raw(std::string& bytes);
  void convert(std::string& text, bool last);
  /// A path at which the unpacked bytes can be read in any order.
  std::string seekable(const std::string& path);
  /// Copies the pending and the unread bytes to a scratch file, and returns its path.
  std::string copy_the_rest();

  std::string name_;
  Bytes file_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> copy_{nullptr, std::fclose};
  std::unique_ptr<Sheet> sheet_;
  std::unique_ptr<DataSet> data_set_;
  std::string encoding_;
  std::optional<Converter> converter_;
  /// Bytes that have been read and not yet handed on.
  std::string pending_;
  bool more_ = true;
  bool at_start_ = true;
  std::vector<std::string> traits_;
};

}  // namespace censtau::cli
