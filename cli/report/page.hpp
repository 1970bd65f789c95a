// One self-contained HTML page.
#pragma once

#include "cli/arguments.hpp"
#include "cli/output/blocks.hpp"
#include "cli/report/methods.hpp"

namespace censtau::cli {

struct Page {
  std::string title;
  std::vector<std::string> answer;  // Sentences.
  std::vector<Cause> causes;
  std::string figures;  // In HTML.
  Blocks results;
  Methods methods;
};

/// At arguments.report.
void write_page(const Page& page, const Arguments& arguments);

/// With a capital and a full stop.
std::string sentence(std::string text);

}  // namespace censtau::cli
