// XML files inside a zip archive, read as they are unpacked.
#pragma once

#include <expat.h>
#include <zip.h>

#include "cli/formats/formats.hpp"

namespace censtau::cli {

class Archive {
 public:
  explicit Archive(const Located& file);

  [[nodiscard]] bool has(const std::string& part) const {
    return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
  }
  /// Whether the part contains the word, which is far quicker to learn than parsing the part.
  [[nodiscard]] bool mentions(const std::string& part, std::string_view word) const;
  [[nodiscard]] const std::string& name() const { return name_; }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  friend class XmlPart;

  std::string name_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
};

/// An element as it opens. Names come without their namespace's prefix.
struct Element {
  /// The attribute's value, or empty if the element lacks it.
  [[nodiscard]] std::string_view attribute(std::string_view wanted) const;

  std::string_view name;
  const char** attributes;
};

class XmlPart {
 public:
  struct Handlers {
    std::function<void(const Element&)> open;
    /// It is given the text since the last element opened or closed.
    std::function<void(std::string_view name, const std::string& text)> close{};
  };

  XmlPart(const Archive& archive, std::string part, Handlers handlers);
  XmlPart(const XmlPart&) = delete;
  XmlPart& operator=(const XmlPart&) = delete;
  ~XmlPart() = default;

  /// Parses a few kilobytes, and returns whether there are more.
  bool advance();
  void finish();

 private:
  template <class Handle>
  static void guard(void* self, Handle handle);

  const Archive& archive_;
  std::string part_;
  Handlers handlers_;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::string text_;
  bool finished_ = false;
  std::size_t depth_ = 0;
  std::size_t unparsed_ = 0;  // Bytes since the last element.
  std::exception_ptr thrown_;
};

}  // namespace censtau::cli
