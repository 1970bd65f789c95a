#include "cli/formats/transport.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

std::optional<TransportMember> choose_member(const Located& file, const std::string& wanted) {
  constexpr std::streamoff kRecord = 80;
  std::ifstream stream(file.path, std::ios::binary);
  std::vector<std::streamoff> starts;
  std::vector<std::string> names;
  std::string record(kRecord, ' ');
  std::streamoff size = 0;
  for (bool version_8 = false; stream.read(record.data(), kRecord); size += kRecord) {
    if (record.starts_with("HEADER RECORD*******MEMB")) {
      starts.push_back(size);
      names.emplace_back();
      version_8 = record.starts_with("HEADER RECORD*******MEMBV8");
    }
    // The name is in the second record after the member's header.
    if (!starts.empty() && size == starts.back() + 2 * kRecord)
      names.back() = trim(std::string_view(record).substr(8, version_8 ? 32 : 8));
  }
  if (stream.gcount() != 0) {
    throw UsageError(fmt::format(
        "{} is a SAS transport file that is cut short, or was copied as text; copy it again",
        file.name));
  }
  std::size_t chosen = 0;
  if (!wanted.empty()) {
    const std::vector<std::size_t> named = words::Header(names).find(wanted);
    for (chosen = named.empty() ? 0 : named[0];
         named.empty() && chosen < names.size() && std::to_string(chosen + 1) != wanted;)
      ++chosen;
    if (chosen == names.size())
      throw UsageError(fmt::format("{} has no data set {}; it has {}", file.name, quote(wanted),
                                   fmt::join(names, ", ")));
  }
  if (names.size() < 2) return std::nullopt;
  starts.push_back(size);
  const std::streamoff length = starts[chosen + 1] - starts[chosen];
  require_room(static_cast<std::size_t>(length), file.name);
  std::string bytes(static_cast<std::size_t>(starts[0] + length), ' ');
  stream.clear();
  stream.seekg(0).read(bytes.data(), starts[0]);
  stream.seekg(starts[chosen]).read(bytes.data() + starts[0], length);
  return TransportMember{fmt::format("the data set {} of {} (--sheet chooses)",
                                     quote(names[chosen]), fmt::join(names, ", ")),
                         std::move(bytes)};
}

}  // namespace censtau::cli
