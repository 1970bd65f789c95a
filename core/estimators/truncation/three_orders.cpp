#include "core/estimators/truncation/three_orders.hpp"

#include <algorithm>
#include <bit>

#include "core/data/ranks.hpp"
#include "core/support/prefix_sums.hpp"

namespace censtau::core {
namespace {

using Ranks = std::array<Buffer<shared::Rank>, 3>;

/// A subject in one of its two roles: as a pair's earlier member by its high ranks, or as the later
/// member by its low ranks.
struct Member {
  [[nodiscard]] bool is_earlier() const { return place % 2 == 1; }

  std::uint64_t place;  // In the second time.
  std::uint32_t third;
  std::uint32_t subject;
  double mass;  // An earlier member's own.
  /// A later member's sums over the earlier ones that it has met.
  double concordant = 0;
  double discordant = 0;
};

/// At one rank the later members come first, since they are not after the earlier ones there.
std::uint64_t place_of(shared::Rank rank, bool earlier) {
  return earlier ? 2 * std::uint64_t{rank.high} + 1 : 2 * std::uint64_t{rank.low};
}

/// Lets each later member of `after` meet the earlier members of `before` that precede it in the
/// second time, by which both are sorted. `passed` is empty before and afterwards.
void meet(std::span<const Member> before, std::span<Member> after, PrefixSums& passed) {
  double passed_mass = 0;
  auto next = before.begin();
  for (Member& later : after) {
    if (later.is_earlier()) continue;
    for (; next != before.end() && next->place < later.place; ++next) {
      if (!next->is_earlier()) continue;
      passed.add(next->third, next->mass);
      passed_mass += next->mass;
    }
    if (passed_mass == 0) continue;
    later.concordant += passed.below(later.third);
    later.discordant += passed_mass - passed.below(later.third + 1);
  }
  for (const Member& member : std::span(before.begin(), next)) {
    if (member.is_earlier()) passed.add(member.third, -member.mass);
  }
}

// The members start in order of the first time, and are merge-sorted by the second. Any two meet in
// just one merge, where the one from the left half is before the other in the first time.
void add_earlier_partners(const Ranks& ranks, std::span<const double> masses, PairSums& sums,
                          Pace& pace) {
  constexpr std::size_t kMembersBetweenPolls = 1 << 16;
  const std::size_t n = ranks[0].size();
  const SortedItems by_first = sort_by_key(
      2 * n, [&](std::uint32_t role) { return place_of(ranks[0][role / 2], role % 2 == 1); });
  std::vector<Member> members;
  members.reserve(2 * n);
  for (std::size_t p = 0; p < 2 * n; ++p) {
    const std::uint32_t i = by_first.item(p) / 2;
    members.push_back({place_of(ranks[1][i], by_first.item(p) % 2 == 1), ranks[2][i].low / 2, i,
                       masses.empty() ? 1 : masses[i]});
  }
  std::vector<Member> merged(2 * n);
  PrefixSums passed(n + 1);
  std::size_t unreported = 0;
  for (std::size_t width = 1; width < 2 * n; width *= 2, members.swap(merged)) {
    for (std::size_t begin = 0; begin < 2 * n; begin += 2 * width) {
      const std::span both = std::span(members).subspan(begin, std::min(2 * width, 2 * n - begin));
      const std::span before = both.first(std::min(width, both.size()));
      const std::span after = both.subspan(before.size());
      meet(before, after, passed);
      std::ranges::merge(before, after, &merged[begin], {}, &Member::place, &Member::place);
      if ((unreported += both.size()) < kMembersBetweenPolls) continue;
      pace.step(static_cast<double>(std::exchange(unreported, 0)) / static_cast<double>(2 * n));
    }
  }
  for (const Member& member : members) {
    sums.concordant_with[member.subject] += member.concordant;
    sums.discordant_with[member.subject] += member.discordant;
  }
}

}  // namespace

PairSums sums_in_three_orders(const Times& first, const Times& second, const Times& third,
                              std::span<const double> masses, Pace& pace) {
  PairSums sums;
  sums.concordant_with.assign(first.size(), 0.0);
  sums.discordant_with.assign(first.size(), 0.0);
  Ranks ranks{rank_times(first), rank_times(second), rank_times(third)};
  add_earlier_partners(ranks, masses, sums, pace);
  // With all three times reversed, the later partners become the earlier ones.
  for (Buffer<shared::Rank>& time : ranks) {
    const std::uint32_t top = std::ranges::max(time, {}, &shared::Rank::high).high;
    for (shared::Rank& rank : time) rank = {top - rank.high, top - rank.low};
  }
  add_earlier_partners(ranks, masses, sums, pace);
  return sums;
}

double steps_in_three_orders(std::size_t subjects) {
  return 2 * static_cast<double>(std::bit_width(2 * subjects - 1));
}

}  // namespace censtau::core
