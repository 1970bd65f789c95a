#include "cli/formats/zipped_xml.hpp"

#include <fmt/core.h>

#include <array>

#include "cli/input/records.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

Archive::Archive(const Located& file)
    : name_(file.name), zip_(zip_open(file.path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
  if (!zip_) fail("it is damaged or cut short");
}

void Archive::fail(const std::string& cause) const {
  throw UsageError(fmt::format("{} cannot be read as a workbook: {}", name_, cause));
}

bool Archive::mentions(const std::string& part, std::string_view word) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  std::array<char, 1 << 16> bytes;
  std::string text;
  for (zip_int64_t count = 0;
       file && (count = zip_fread(file.get(), bytes.data(), bytes.size())) > 0;) {
    text.erase(0, text.size() - std::min(text.size(), word.size()));
    if (text.append(bytes.data(), static_cast<std::size_t>(count)).find(word) != std::string::npos)
      return true;
  }
  return false;
}

std::string_view Element::attribute(std::string_view wanted) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == wanted) return pair[1];
  }
  return {};
}

// No exception may pass through the C library.
template <class Handle>
void XmlPart::guard(void* self, Handle handle) {
  auto& xml = *static_cast<XmlPart*>(self);
  try {
    if (!xml.thrown_) handle(xml);
  } catch (...) {
    xml.thrown_ = std::current_exception();
    XML_StopParser(xml.parser_.get(), XML_FALSE);
  }
}

XmlPart::XmlPart(const Archive& archive, std::string part, Handlers handlers)
    : archive_(archive),
      part_(std::move(part)),
      handlers_(std::move(handlers)),
      file_(zip_fopen(archive.zip_.get(), part_.c_str(), ZIP_FL_NOCASE), zip_fclose),
      parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  if (!file_) archive.fail("it has no readable " + part_);
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetElementHandler(
      parser_.get(),
      [](void* self, const char* name, const char** attributes) {
        guard(self, [&](XmlPart& xml) {
          constexpr std::size_t kDeepest = 100;
          if (++xml.depth_ > kDeepest) xml.archive_.fail(xml.part_ + " is nested too deeply");
          xml.text_.clear();
          xml.unparsed_ = 0;
          xml.handlers_.open({without_prefix(name), attributes});
        });
      },
      [](void* self, const char* name) {
        guard(self, [&](XmlPart& xml) {
          --xml.depth_;
          if (xml.handlers_.close) xml.handlers_.close(without_prefix(name), xml.text_);
          xml.text_.clear();
        });
      });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
    guard(self, [&](XmlPart& xml) { xml.text_.append(text, static_cast<std::size_t>(length)); });
  });
  // No workbook declares a document type, whose entities could expand to any size.
  XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*,
                                                   const char*, int) {
    guard(self, [](XmlPart& xml) { xml.archive_.fail(xml.part_ + " declares a document type"); });
  });
}

bool XmlPart::advance() {
  if (finished_) return false;
  std::array<char, 1 << 14> bytes;
  const zip_int64_t count = zip_fread(file_.get(), bytes.data(), bytes.size());
  if (count < 0) archive_.fail(part_ + " is damaged");
  if ((unparsed_ += static_cast<std::size_t>(count)) > kLongestLine)
    archive_.fail(part_ + " has a text of over 1 MiB");
  const XML_Status status =
      XML_Parse(parser_.get(), bytes.data(), static_cast<int>(count), count == 0 ? 1 : 0);
  if (thrown_) std::rethrow_exception(thrown_);
  if (status != XML_STATUS_OK)
    archive_.fail(fmt::format("{}: {}", part_, XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  finished_ = count == 0;
  return !finished_;
}

void XmlPart::finish() {
  while (advance()) {
  }
}

}  // namespace censtau::cli
