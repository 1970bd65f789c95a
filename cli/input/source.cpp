#include "cli/input/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

using namespace std::string_view_literals;

void refuse_other_formats(const std::string& name, std::string_view start) {
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    const char* what;
    const char* remedy;
  };
  constexpr const char* kSaveAs = "save the sheet as CSV";
  constexpr const char* kSas = "export it with PROC EXPORT DBMS=CSV, or with R's haven package";
  constexpr const char* kSpss = "export it with File > Export > CSV Data";
  constexpr const char* kStata = "export it with 'export delimited'";
  constexpr const char* kUnpack = "unpack it first; only gzip is read directly";
  constexpr std::array kSignatures{
      Signature{0, "PK\3\4"sv, "a workbook (.xlsx, .ods) or a zip archive",
                "save the sheet as CSV, or unpack the archive"},
      Signature{0, "\xD0\xCF\x11\xE0"sv, "an Excel workbook (.xls)", kSaveAs},
      Signature{12, "\xC2\xEA\x81\x60\xB3\x14\x11\xCF"sv, "a SAS data set", kSas},
      Signature{0, "HEADER RECORD*******LIB"sv, "a SAS transport file", kSas},
      Signature{0, "$FL2"sv, "an SPSS file", kSpss},
      Signature{0, "$FL3"sv, "an SPSS file", kSpss},
      Signature{0, "<stata_dta>"sv, "a Stata file", kStata},
      Signature{0, "q\2\1\0"sv, "a Stata file", kStata},
      Signature{0, "r\2\1\0"sv, "a Stata file", kStata},
      Signature{0, "s\2\1\0"sv, "a Stata file", kStata},
      Signature{0, "X\n\0\0\0"sv, "an R object", "export it with write.csv()"},
      Signature{0, "RDX2\nX\n"sv, "an R workspace", "export it with write.csv()"},
      Signature{0, "RDX3\nX\n"sv, "an R workspace", "export it with write.csv()"},
      Signature{0, "PAR1\x15"sv, "a Parquet file", "export it as CSV"},
      Signature{0,
                "\xFD"
                "7zXZ"sv,
                "compressed with xz", kUnpack},
      Signature{4, "1AY&SY"sv, "compressed with bzip2", kUnpack},
      Signature{0, "\x28\xB5\x2F\xFD"sv, "compressed with zstd", kUnpack}};
  for (const Signature& signature : kSignatures) {
    if (!start.substr(std::min(signature.offset, start.size())).starts_with(signature.bytes))
      continue;
    throw UsageError(fmt::format("{} is {}, not text; {}", name, signature.what, signature.remedy));
  }
}

std::string declared_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  // Without a mark, UTF-16 shows by the zero half of its ASCII characters.
  const auto zeros_at = [&](std::size_t at) {
    return start.size() >= 4 && start[at] == 0 && start[at + 2] == 0 && start[1 - at] != 0 &&
           start[3 - at] != 0;
  };
  if (start.starts_with("\xFF\xFE") || zeros_at(1)) return "UTF-16LE";
  return start.starts_with("\xFE\xFF") || zeros_at(0) ? "UTF-16BE" : "";
}

iconv_t open_converter(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw UsageError(fmt::format("there is no encoding '{}'", encoding));
  return converter;
}

/// Appends as much as converts, and returns how many bytes that was.
std::size_t convert_prefix(iconv_t converter, std::string_view bytes, std::string& text) {
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::size_t out_left = 4 * in_left;
  text.resize(text.size() + out_left);
  char* out = text.data() + text.size() - out_left;
  if (in_left > 0) iconv(converter, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  return bytes.size() - in_left;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    if (lead >= 0x80 && (lead < 0xC2 || lead > 0xF4)) return false;
    for (int more = lead < 0x80 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3; more > 0; --more) {
      if (at == text.size() || (text[at++] & 0xC0) != 0x80) return false;
    }
  }
  return true;
}

std::string as_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  iconv_t converter = open_converter("WINDOWS-1252");
  std::string converted;
  while (text.remove_prefix(convert_prefix(converter, text, converted)), !text.empty()) {
    converted += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(1);
  }
  iconv_close(converter);
  return converted;
}

Source::Source(const std::string& path, const std::string& encoding)
    : name_(path == "-" ? "standard input" : path), file_(path, name_) {
  more_ = read_raw(pending_);
  refuse_other_formats(name_, pending_);
  if (file_.packed()) traits_.emplace_back("gzip");
  encoding_ = encoding.empty() ? declared_encoding(pending_) : encoding;
  if (encoding_.empty()) return;
  traits_.push_back(encoding_);
  converter_ = open_converter(encoding_);
}

Source::~Source() {
  if (converter_ != nullptr) iconv_close(converter_);
}

bool Source::read_raw(std::string& bytes) {
  // Reading starts small, so that a small file needs little memory.
  constexpr std::size_t kBlock = std::size_t{2} << 20;
  const std::size_t start = bytes.size();
  for (std::size_t wanted = at_start_ ? 1 << 16 : kBlock; bytes.size() - start < kBlock;
       wanted = kBlock) {
    bytes.resize(bytes.size() + wanted);
    const std::size_t got = file_.read(bytes.data() + bytes.size() - wanted, wanted);
    bytes.resize(bytes.size() - wanted + got);
    if (got < wanted) return false;
  }
  return true;
}

void Source::convert(std::string& text, bool last) {
  constexpr std::size_t kLongestCharacter = 4;
  pending_.erase(0, convert_prefix(converter_, pending_, text));
  if (pending_.size() > (last ? 0 : kLongestCharacter)) {
    throw UsageError(
        fmt::format("{} is not valid {}; give its encoding with --encoding", name_, encoding_));
  }
  if (!last) return;
  // Some decoders hold a letter back, in case an accent follows it.
  std::array<char, 4 * kLongestCharacter> held{};
  char* out = held.data();
  std::size_t room = held.size();
  iconv(converter_, nullptr, nullptr, &out, &room);
  text.append(held.data(), out);
}

bool Source::read(std::string& text) {
  if (!at_start_) more_ = more_ && read_raw(converter_ != nullptr ? pending_ : text);
  if (converter_ != nullptr) {
    convert(text, !more_);
  } else {
    text += std::exchange(pending_, {});
  }
  std::size_t marks = 0;
  while (at_start_ && text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  at_start_ = false;
  if (!more_ && text.ends_with('\x1A')) text.pop_back();
  return more_;
}

}  // namespace censtau::cli
