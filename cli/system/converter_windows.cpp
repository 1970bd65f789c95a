// Windows has no iconv. It converts its code pages, and UTF-16 and UTF-32 are decoded here.
#include <fmt/core.h>
#include <windows.h>

#include <censtau/cpp/text.hpp>
#include <map>
#include <utility>

#include "cli/system/converter.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

// These are Windows's little-endian code pages. Adding 1 gives the big-endian ones.
constexpr UINT kUtf16 = 1200;
constexpr UINT kUtf32 = 12000;

UINT code_page_of(const std::string& encoding) {
  static const std::map<std::string, UINT> kNamed{{"utf8", CP_UTF8},
                                                  {"utf16", kUtf16},
                                                  {"utf16le", kUtf16},
                                                  {"utf16be", kUtf16 + 1},
                                                  {"utf32", kUtf32},
                                                  {"utf32le", kUtf32},
                                                  {"utf32be", kUtf32 + 1},
                                                  {"ascii", 20127},
                                                  {"latin1", 28591},
                                                  {"latin2", 28592},
                                                  {"latin9", 28605},
                                                  {"macintosh", 10000},
                                                  {"koi8r", 20866},
                                                  {"shiftjis", 932},
                                                  {"eucjp", 20932},
                                                  {"euckr", 949},
                                                  {"gbk", 936},
                                                  {"gb18030", 54936},
                                                  {"big5", 950}};
  std::string name = words::lower(encoding);
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  if (kNamed.contains(name)) return kNamed.at(name);
  for (const auto& [prefix, first] :
       std::map<std::string, UINT>{{"windows", 0}, {"cp", 0}, {"iso8859", 28590}}) {
    if (!name.starts_with(prefix)) continue;
    const UINT page = first + std::strtoul(name.c_str() + prefix.size(), nullptr, 10);
    if (IsValidCodePage(page) != 0) return page;
  }
  throw UsageError(fmt::format("there is no encoding '{}'", encoding));
}

/// Returns an empty string unless all of the bytes are valid.
std::wstring to_utf16(UINT page, std::string_view bytes) {
  std::wstring wide;
  const std::size_t width = page / 2 == kUtf16 / 2 ? 2 : page / 2 == kUtf32 / 2 ? 4 : 1;
  if (width == 1) {
    const auto size = static_cast<int>(bytes.size());
    wide.resize(bytes.size());
    wide.resize(
        MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes.data(), size, wide.data(), size));
    return wide;
  }
  if (bytes.size() % width != 0) return {};
  for (; !bytes.empty(); bytes.remove_prefix(width)) {
    char32_t point = 0;
    for (std::size_t k = 0; k < width; ++k)
      point = point << 8 | static_cast<unsigned char>(bytes[page % 2 == 1 ? k : width - 1 - k]);
    if (point > 0x10FFFF) return {};
    if (point > 0xFFFF) wide += static_cast<wchar_t>(0xD7C0 + (point >> 10));
    wide += static_cast<wchar_t>(point > 0xFFFF ? 0xDC00 + (point & 0x3FF) : point);
  }
  return wide;
}

bool append_whole(UINT page, std::string_view bytes, std::string& text) {
  const std::wstring wide = to_utf16(page, bytes);
  std::string utf8(3 * wide.size(), 0);
  utf8.resize(WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide.data(),
                                  static_cast<int>(wide.size()), utf8.data(),
                                  static_cast<int>(utf8.size()), nullptr, nullptr));
  text += utf8;
  return !utf8.empty();
}

}  // namespace

struct Converter::Decoder {
  UINT page;
};

Converter::Converter(const std::string& encoding) : decoder_(new Decoder{code_page_of(encoding)}) {}

std::size_t Converter::convert(std::string_view bytes, std::string& text) {
  if (append_whole(decoder_->page, bytes, text)) return bytes.size();
  std::size_t done = 0;
  for (std::size_t length = 1; length <= 4 && done + length <= bytes.size(); ++length) {
    if (append_whole(decoder_->page, bytes.substr(done, length), text))
      done += std::exchange(length, 0);
  }
  return done;
}

void Converter::flush(std::string& /*text*/) {}

}  // namespace censtau::cli
