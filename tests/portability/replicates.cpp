// Prints pair counts, and the bits of estimates and replicates, for cohorts of whole numbers.
#include <bit>
#include <censtau/censtau.hpp>
#include <iostream>
#include <random>

namespace {

using Columns = std::array<std::vector<double>, 5>;

/// Two times that one follow-up censors, each with its event, and weights. The second is the later.
Columns followed(std::size_t n) {
  std::mt19937 random(static_cast<std::uint32_t>(n));
  const auto wait = [&](unsigned below) { return 1 + static_cast<double>(random() % below); };
  Columns columns;
  for (std::size_t i = 0; i < n; ++i) {
    const double first = wait(900);
    const double second = 2 * first + wait(2000);
    const double end = wait(9000);
    const std::array row{std::min(first, end), first <= end ? 1.0 : 0, std::min(second, end),
                         second <= end ? 1.0 : 0, wait(20) / 7};
    for (std::size_t c = 0; c < row.size(); ++c) columns[c].push_back(row[c]);
  }
  return columns;
}

void print(const censtau::Data& data, const char* design, const char* method) {
  const censtau::Settings settings{
      {"design", design}, {"method", method}, {"se", "bootstrap"}, {"replicates", "40"}};
  const auto result =
      std::get<std::vector<censtau::Result>>(censtau::estimate("tau", data, settings))[0];
  std::cout << result.n << ' ' << design << ' ' << method;
  if (result.pairs)
    std::cout << ' ' << result.pairs->concordant << ' ' << result.pairs->discordant << ' '
              << result.pairs->tied;
  std::cout << ' ' << std::bit_cast<std::uint64_t>(result.estimate.value());
  for (const double replicate : result.replicates)
    std::cout << ' ' << std::bit_cast<std::uint64_t>(replicate);
  std::cout << '\n';
}

}  // namespace

int main() try {
  for (const std::size_t n : {33, 700, 30'000}) {
    const Columns columns = followed(n);
    censtau::Data data(n);
    data.add_events("x", columns[0], columns[1]);
    data.add_events("y", columns[2], columns[3]);
    if (n == 700) data.set_weights(columns[4]);
    for (const char* method : {"oakes", "conditional", "ipcw", "dabrowska"})
      print(data, "parallel", method);
    print(data, "semicompeting", "ipcw");
    print(data, "serial", "km");
    if (n < 1000) print(data, "serial", "ipcw");
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
