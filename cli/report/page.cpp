#include "cli/report/page.hpp"

#include <fmt/core.h>

#include "cli/report/plot.hpp"
#include "cli/system/files.hpp"

namespace censtau::cli {
namespace {

// The colours are Okabe and Ito's, which people with any colour blindness can tell apart.
constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 760px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em } h2 { font-size: 1.15em; margin-top: 1.8em; break-after: avoid }
h3 { font-size: 1em; margin: 1.6em 0 .4em; break-after: avoid }
pre { font-size: 12px; background: #f6f6f6; padding: 1em; white-space: pre-wrap; overflow-wrap: anywhere }
.answer { font-size: 1.15em; background: #eef6fb; border-left: 4px solid #0072b2; padding: .3em 1em } .answer p { margin: .5em 0 }
.wide { overflow-x: auto; margin: 1em 0 } table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2em .7em; text-align: left; white-space: nowrap } .r { text-align: right } thead th { border-bottom: 1px solid #1a1a1a }
table { border-top: 1px solid #1a1a1a; border-bottom: 1px solid #1a1a1a } tbody tr:nth-child(even) { background: #f6f6f6 }
.facts, .facts tr { border: 0; background: none !important } .facts th { padding-left: 0; vertical-align: top } .facts td { white-space: normal }
.warnings li { margin: .4em 0 } .where, .references { font-size: 13px; color: #444 }
.warnings { border-left: 4px solid #d55e00; padding-left: 1.8em }
figure { margin: 1.5em 0; break-inside: avoid } figcaption { font-size: 13px; color: #444 }
svg { max-width: 100%; height: auto; font-size: 12px; print-color-adjust: exact }
.light { fill: #fff } .cell { stroke: #fff; stroke-width: 2 } .rule { stroke: #e6e6e6 } .frame { fill: none; stroke: #777 }
.s0 { color: #0072b2 } .s1 { color: #d55e00 } .s2 { color: #009e73 } .s3 { color: #cc79a7 } .s4 { color: #e69f00 } .s5 { color: #000 }
.line { fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round } .mark { fill: currentColor }
.null { color: #444; stroke-width: 1; stroke-dasharray: 5 4 } .estimate { color: #000 } .contour { color: #d55e00 }
.bar { fill: #56b4e9; stroke: #fff } .band { fill: #56b4e9; fill-opacity: .35 }
.limit { color: #777; stroke-opacity: .45 } .fitted { stroke-dasharray: 7 5 } .tint { fill: currentColor; fill-opacity: .16 }
.box { fill: #0072b2; fill-opacity: .035; stroke: #0072b2; stroke-opacity: .22 }
.open { fill: #777; fill-opacity: .006; stroke: #777; stroke-opacity: .16 }
@media print { body { margin: 0; max-width: none } .wide { overflow: visible } }
)";

std::string element(const char* tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, escape(text));
}

std::string table_html(const Blocks::Block& table) {
  const bool facts = table.kind == Blocks::Kind::kFacts;
  std::string rows;
  for (const TextRow& row : table.rows) {
    const bool head = !facts && rows.empty();
    rows += head ? "<thead><tr>" : "<tr>";
    for (std::size_t c = 0; c < row.size(); ++c) {
      const bool right = table.text[std::min(c, table.text.size() - 1)] == 'r';
      rows += fmt::format("<{0}{1}>{2}</{0}>", head || (facts && c == 0) ? "th" : "td",
                          right ? R"( class="r")" : "", escape(row[c]));
    }
    rows += head ? "</tr></thead>\n" : "</tr>\n";
  }
  return fmt::format(R"(<div class="wide"><table{}>{}</table></div>)",
                     facts ? R"( class="facts")" : "", rows);
}

std::string results_html(const Blocks& results) {
  std::string html;
  for (const Blocks::Block& block : results.each()) {
    if (block.kind == Blocks::Kind::kHeading) {
      html += element("h3", block.text);
    } else if (block.kind != Blocks::Kind::kProse) {
      html += table_html(block);
    } else if (block.text.find_first_not_of('\n') != std::string::npos) {
      html += element("p", block.text);
    }
  }
  return html;
}

std::string causes_html(const std::vector<Cause>& causes) {
  std::string listed;
  for (const auto& [warning, where] : causes) {
    listed +=
        "<li>" + escape(sentence(warning.message)) +
        (where.empty() ? "" : R"( <span class="where">Applies to )" + escape(where) + ".</span>") +
        "</li>\n";
  }
  return listed.empty() ? ""
                        : "<h2>Read with care</h2>\n<ul class=\"warnings\">" + listed + "</ul>\n";
}

}  // namespace

std::string sentence(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z')
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text.ends_with('.') ? text : text + ".";
}

void write_page(const Page& page, const Arguments& arguments) {
  std::string answer;
  for (const std::string& line : page.answer) answer += element("p", line);
  std::string references;
  for (const std::string_view reference : page.methods.references)
    references += element("li", reference);
  write_file(arguments.report,
             fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
{2}{3}{4}<h2>Results</h2>
{5}
<h2>Methods</h2>
<p>{6} The analysis was computed by censtau {7} with seed {8}, by the command</p>
<pre>{9}</pre>
<ol class="references">{10}</ol>
</body></html>
)",
                         escape(page.title), kStyle,
                         answer.empty() ? "" : "<div class=\"answer\">" + answer + "</div>\n",
                         causes_html(page.causes), page.figures, results_html(page.results),
                         escape(page.methods.text), censtau_version(), arguments.seed(),
                         escape(arguments.command_line), references));
}

}  // namespace censtau::cli
