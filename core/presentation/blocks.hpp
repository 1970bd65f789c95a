// What is put before a reader, kept as prose and tables so that it can be set as text or as a page.
#pragma once

#include <censtau/cpp/layout.hpp>
namespace censtau::core::view {

using words::TextRow;
using words::with_commas;

class Blocks {
 public:
  enum class Kind { kProse, kHeading, kTable, kFacts };
  struct Block {
    Kind kind;
    std::string text;  // For a table, its alignment.
    std::vector<TextRow> rows{};
  };

  Blocks() = default;
  // These are implicit, so that + joins prose to tables as it joins strings.
  Blocks(std::string prose) : blocks_{{Kind::kProse, std::move(prose)}} {}
  Blocks(const char* prose) : Blocks(std::string(prose)) {}

  static Blocks heading(const std::string& text) {
    return Blocks(Block{Kind::kHeading, words::printable(text)});
  }
  /// The first row names the columns. `alignment` has an l (left) or an r (right) for each column,
  /// and its last letter repeats.
  static Blocks table(std::vector<TextRow> rows, std::string alignment) {
    return Blocks(Block{Kind::kTable, std::move(alignment), std::move(rows)});
  }
  /// A label and a value in each row.
  static Blocks facts(std::vector<TextRow> rows) {
    return Blocks(Block{Kind::kFacts, "l", std::move(rows)});
  }

  Blocks& operator+=(const Blocks& more) {
    for (const Block& block : more.blocks_) {
      if (block.kind == Kind::kProse && !blocks_.empty() && blocks_.back().kind == Kind::kProse) {
        blocks_.back().text += block.text;
      } else {
        blocks_.push_back(block);
      }
    }
    return *this;
  }

  [[nodiscard]] const std::vector<Block>& each() const { return blocks_; }
  /// The blocks as text for a terminal.
  [[nodiscard]] std::string plain() const {
    std::string text;
    for (const Block& block : blocks_) {
      text += block.kind == Kind::kProse     ? block.text
              : block.kind == Kind::kHeading ? "\n== " + block.text + " ==\n"
                                             : words::align(block.rows, block.text);
    }
    return text;
  }

 private:
  explicit Blocks(Block block) : blocks_{std::move(block)} {}

  std::vector<Block> blocks_;
};

inline Blocks operator+(Blocks first, const Blocks& second) { return std::move(first += second); }

}  // namespace censtau::core::view
