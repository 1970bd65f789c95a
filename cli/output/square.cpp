#include "cli/output/square.hpp"

#include <charconv>
#include <cmath>
#include <deque>
#include <future>

#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

void add_numbers(std::string& text, std::span<const double> values) {
  // A double's shortest form has at most 24 characters, and a comma precedes it.
  constexpr std::size_t kLongest = 25;
  const std::size_t before = text.size();
  text.resize(before + kLongest * values.size());
  char* end = text.data() + before;
  for (const double value : values) {
    *end++ = ',';
    if (!std::isnan(value)) end = std::to_chars(end, end + kLongest - 1, value).ptr;
  }
  text.resize(static_cast<std::size_t>(end - text.data()));
}

}  // namespace

void write_square(std::span<const double> values, const Record& labels, bool with_header,
                  const InputArguments& input) {
  const std::vector<std::string>& columns = input.against.empty() ? input.times : input.against;
  std::string header;
  std::string start;
  for (const auto& [name, value] : labels) {
    header += name + ",";
    start += text_field(std::get<std::string>(value.held)) + ",";
  }
  header += "time";
  for (const std::string& name : columns) header += "," + text_field(name);
  if (with_header) write_output(header + "\n");

  // Writing a number's digits takes longer than estimating it, so the threads share that too.
  const std::size_t rows_per_task = 1 + 100'000 / columns.size();
  const auto lines_from = [&](std::size_t first) {
    std::string text;
    for (std::size_t r = first; r < std::min(first + rows_per_task, input.times.size()); ++r) {
      text += start + text_field(input.times[r]);
      add_numbers(text, values.subspan(r * columns.size(), columns.size()));
      text += '\n';
    }
    return text;
  };
  std::deque<std::future<std::string>> waiting;
  for (std::size_t next = 0; next < input.times.size() || !waiting.empty(); waiting.pop_front()) {
    for (; next < input.times.size() && waiting.size() <= input.threads; next += rows_per_task)
      waiting.push_back(std::async(
          input.threads > 1 ? std::launch::async | std::launch::deferred : std::launch::deferred,
          lines_from, next));
    write_output(waiting.front().get());
  }
}

}  // namespace censtau::cli
