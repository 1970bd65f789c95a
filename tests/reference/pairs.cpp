#include "pairs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

namespace reference {
namespace {

std::vector<Subjects> units_of(Subjects subjects, bool clustered) {
  const auto key = [](const Time& t) {
    return std::tuple(t.left, !t.closed && !t.exact(), t.right);
  };
  std::sort(subjects.begin(), subjects.end(), [&](const Subject& a, const Subject& b) {
    return std::tuple(key(a.x), key(a.y), a.weight) < std::tuple(key(b.x), key(b.y), b.weight);
  });
  std::map<std::int64_t, Subjects> by_id;
  std::int64_t position = 0;
  for (const Subject& subject : subjects) {
    by_id[clustered ? subject.cluster : position++].push_back(subject);
  }
  std::vector<Subjects> units;
  units.reserve(by_id.size());
  for (const auto& [id, members] : by_id) units.push_back(members);
  return units;
}

}  // namespace

bool before(const Time& a, const Time& b) {
  const bool b_holds_its_left_end = b.closed || b.exact();
  return b_holds_its_left_end ? a.right < b.left : a.right <= b.left;
}

bool tied(const Time& a, const Time& b) { return a.exact() && b.exact() && a.left == b.left; }

int score(const Subject& a, const Subject& b) {
  if ((before(a.x, b.x) && before(a.y, b.y)) || (before(b.x, a.x) && before(b.y, a.y))) return 1;
  if ((before(a.x, b.x) && before(b.y, a.y)) || (before(b.x, a.x) && before(a.y, b.y))) return -1;
  return tied(a.x, b.x) || tied(a.y, b.y) ? 0 : 2;
}

Counts count(const Subjects& subjects) {
  Counts counts;
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double weight = subjects[i].weight * subjects[j].weight;
      const int s = score(subjects[i], subjects[j]);
      if (s == 1) counts.concordant += weight;
      if (s == -1) counts.discordant += weight;
      if (s == 0) counts.tied += weight;
      if (s == 2) counts.unordered += weight;
      if (tied(subjects[i].x, subjects[j].x)) counts.tied_x += weight;
      if (tied(subjects[i].y, subjects[j].y)) counts.tied_y += weight;
    }
  }
  return counts;
}

double kendall(const Subjects& subjects) {
  const Counts c = count(subjects);
  return (c.concordant - c.discordant) / std::sqrt((c.all() - c.tied_x) * (c.all() - c.tied_y));
}

double oakes(const Subjects& subjects) {
  const Counts c = count(subjects);
  return (c.concordant - c.discordant) / c.all();
}

double conditional(const Subjects& subjects) {
  const Counts c = count(subjects);
  return (c.concordant - c.discordant) / (c.concordant + c.discordant);
}

double midpoint(const Subjects& subjects) {
  Subjects moved = subjects;
  for (Subject& subject : moved) {
    for (Time* time : {&subject.x, &subject.y}) {
      if (std::isinf(time->right)) continue;
      time->left = time->right = ((std::isinf(time->left) ? 0 : time->left) + time->right) / 2;
    }
  }
  return oakes(moved);
}

double jackknife_se(const Subjects& subjects, const Statistic& statistic, bool clustered) {
  const std::vector<Subjects> units = units_of(subjects, clustered);
  const auto n = static_cast<double>(units.size());
  std::vector<double> values;
  double mean = 0;
  for (const Subjects& dropped : units) {
    Subjects rest;
    for (const Subjects& unit : units) {
      if (&unit != &dropped) rest.insert(rest.end(), unit.begin(), unit.end());
    }
    values.push_back(statistic(rest));
    mean += values.back() / n;
  }
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt((n - 1) / n * squares);
}

Subjects resample(const Subjects& subjects, bool clustered, std::uint64_t seed,
                  std::uint64_t replicate) {
  const std::vector<Subjects> units = units_of(subjects, clustered);
  Subjects drawn;
  for (std::size_t draw = 0; draw < units.size(); ++draw) {
    const Subjects& unit = units[philox_word(seed, replicate, draw) * units.size() >> 32];
    drawn.insert(drawn.end(), unit.begin(), unit.end());
  }
  return drawn;
}

std::uint32_t philox_word(std::uint64_t seed, std::uint64_t stream, std::uint64_t draw) {
  constexpr std::uint64_t kWord = 0xFFFFFFFF;
  std::array<std::uint64_t, 4> c{draw / 4 & kWord, draw / 4 >> 32, stream & kWord, stream >> 32};
  for (std::uint64_t round = 0; round < 10; ++round) {
    const std::uint64_t a = c[0] * 0xD2511F53;
    const std::uint64_t b = c[2] * 0xCD9E8D57;
    c = {((b >> 32) ^ c[1] ^ (seed + round * 0x9E3779B9)) & kWord, b & kWord,
         ((a >> 32) ^ c[3] ^ ((seed >> 32) + round * 0xBB67AE85)) & kWord, a & kWord};
  }
  return static_cast<std::uint32_t>(c[draw % 4]);
}

}  // namespace reference
