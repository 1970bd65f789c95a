// The pair counts of core/backend/planes.hpp on the CPU. The subjects stand round a circle. A lane
// of a vector is a subject, and its 16 bits are the subject's orders with 16 of the partners that
// follow it. Going half way round meets each pair once, and going all the way gives the counts by
// subject. Planes are made a few words at a time, so that no column's planes are held whole.
#include "cpu/planes.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/planes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

using core::Buffer;

constexpr std::size_t kPlaneBytes = HWY_MAX_BYTES == 64 || HWY_MAX_BYTES == 32 ? HWY_MAX_BYTES : 16;
constexpr std::size_t kPlaneLanes = kPlaneBytes / 2;
// A word holds this many partners of each subject.
constexpr std::size_t kPartners = 16;
// This many words are added bit by bit before their bits are counted.
constexpr std::size_t kGroup = 8;
using Word [[gnu::vector_size(kPlaneBytes), gnu::may_alias]] = std::uint16_t;
using RankLanes [[gnu::vector_size(kPlaneBytes)]] = std::int16_t;

/// Returns the population count of each byte.
HWY_INLINE Word count_bits(Word bits) {
  bits -= bits >> 1 & 0x5555;
  bits = (bits & 0x3333) + (bits >> 2 & 0x3333);
  return (bits + (bits >> 4)) & 0x0F0F;
}

HWY_INLINE Word add_bytes(Word counts) { return (counts & 0xFF) + (counts >> 8); }

/// Two words, held as the first and their exclusive or. At each bit their sum is 1 if `apart` is
/// set, and otherwise twice `first`.
struct TwoWords {
  Word first;
  Word apart;
};

/// Adds four words to `sum` bit by bit, and returns the two words of carries. In this form that
/// takes 8 operations and not 10 (Demenkov, Kojevnikov, Kulikov and Yaroslavtsev 2010).
HWY_INLINE TwoWords add_bits(Word& sum, TwoWords a, TwoWords b) {
  const Word mixed = a.apart | (a.first ^ sum);
  const Word between = a.apart ^ sum;
  sum = between ^ b.apart;
  return {mixed ^ between, mixed ^ ((b.first ^ between) & ~b.apart)};
}

/// Counts each lane's set bits in `words` words. As in Harley and Seal's method, the words are
/// added bit by bit into binary digits (ones, twos, fours, eights), and only the carries out of
/// those are counted. `words` must be a multiple of kGroup, and at most 504 so that the bytes of
/// `sixteens` cannot overflow.
template <class TwoAt>
HWY_INLINE Word count_words(std::size_t words, TwoAt two_words_at) {
  Word ones{};
  Word twos{};
  Word fours{};
  Word eights{};
  Word sixteens{};
  const auto add_eight = [&](std::size_t first) HWY_ATTR {
    const TwoWords carries = add_bits(ones, two_words_at(first), two_words_at(first + 2));
    return add_bits(twos, carries,
                    add_bits(ones, two_words_at(first + 4), two_words_at(first + 6)));
  };
  std::size_t done = words % (2 * kGroup);
  if (done > 0) {
    const TwoWords carries = add_eight(0);
    fours = carries.apart;
    eights = carries.first & ~carries.apart;
  }
  for (; done < words; done += 2 * kGroup) {
    const TwoWords earlier = add_eight(done);
    const TwoWords carries = add_bits(fours, earlier, add_eight(done + kGroup));
    sixteens += count_bits((carries.apart & eights) | (carries.first & ~carries.apart));
    eights ^= carries.apart;
  }
  const Word rest = (count_bits(eights) << 3) + (count_bits(fours) << 2) + (count_bits(twos) << 1) +
                    count_bits(ones);
  return (add_bytes(sixteens) << 4) + add_bytes(rest);
}

/// Sums the lanes. The multiplication adds four 16-bit fields into the top one, and a chunk has too
/// few bits for that to overflow.
HWY_INLINE std::uint16_t add_lanes(Word counts) {
  std::array<std::uint64_t, kPlaneBytes / 8> parts;
  std::memcpy(parts.data(), &counts, sizeof counts);
  std::uint64_t sums = 0;
  for (const std::uint64_t part : parts) sums += part;
  return static_cast<std::uint16_t>(sums * 0x0001000100010001 >> 48);
}

HWY_INLINE RankLanes load_ranks(const std::int16_t* from) {
  RankLanes ranks;
  std::memcpy(&ranks, from, sizeof ranks);
  return ranks;
}

template <bool kDistinct>
class PlaneProduct {
 public:
  PlaneProduct(const core::PlaneTile& tile, core::PlaneCounts& counts)
      : tile_(tile),
        counts_(counts),
        n_(tile.subjects),
        reach_(tile.per_subject ? n_ - 1 : n_ / 2),
        run_(round_up(reach_, tile.per_subject ? kPartners * kGroup : kPartners) / kPartners),
        words_(round_up(n_, kPlaneLanes) / kPlaneLanes * run_),
        chunk_(tile.per_subject ? std::max<std::size_t>(1, kChunk / run_) * run_ : kChunk),
        first_across_(tile.upper ? 0 : tile.rows()),
        circle_(2 * n_ + kPlaneLanes + kPartners * kGroup),
        ranks_((first_across_ + tile.columns()) * 2 * circle_),
        planes_((first_across_ + tile.columns()) * kPlanes * chunk_ * kPlaneLanes) {
    for (std::size_t c = 0; c < first_across_ + tile.columns(); ++c) {
      const core::ShortRanks& side = c < first_across_ ? tile.down : tile.across;
      const std::size_t start = (c < first_across_ ? c : c - first_across_) * n_;
      for (std::size_t done = 0; done < circle_; done += n_) {
        const std::size_t size = std::min(n_, circle_ - done);
        std::copy_n(&side.low[start], size, &ranks_[2 * c * circle_ + done]);
        std::copy_n(&side.high[start], size, &ranks_[(2 * c + 1) * circle_ + done]);
      }
    }
  }

  void run(core::Workers& workers) {
    const std::size_t cells = tile_.rows() * tile_.columns();
    if (tile_.per_subject) {
      counts_.by_subject.discordant.resize(cells * tile_.subject_stride());
      counts_.by_subject.ordered.resize(kDistinct ? 0 : cells * tile_.subject_stride());
    } else {
      counts_.totals.discordant.assign(cells, 0);
      counts_.totals.ordered.assign(kDistinct ? 0 : cells, 0);
    }
    for (std::size_t first = 0; first < words_; first += chunk_) {
      const std::size_t size = round_up(std::min(chunk_, words_ - first), kGroup);
      for (std::size_t w = 0; w < size; ++w) make_words(first + w, w);
      // A few columns stay in the first cache while the rows pass.
      for (std::size_t left = 0; left < tile_.columns(); left += kResident) {
        const std::size_t right = std::min(left + kResident, tile_.columns());
        const std::size_t rows = tile_.upper ? right : tile_.rows();
        for (std::size_t r = 0; r < rows; ++r) {
          for (std::size_t c = left; c < right; ++c) count_cell(r, c, first, size);
        }
      }
      workers.poll();
    }
  }

 private:
  static constexpr std::size_t kPlanes = kDistinct ? 1 : 2;
  static constexpr std::size_t kChunk = 4096 / kPlaneBytes;
  static constexpr std::size_t kResident = 4 / kPlanes;

  static std::size_t round_up(std::size_t count, std::size_t step) {
    return (count + step - 1) / step * step;
  }

  /// Returns a column's plane `before`, which its plane `ordered` follows. If kDistinct, there is
  /// no second plane, and the first is held as TwoWords.
  Word* planes_of(std::size_t column) {
    return reinterpret_cast<Word*>(planes_.data()) + column * kPlanes * chunk_;
  }

  /// Returns a mask of the bits that stand for a pair. With an even n, opposite subjects would meet
  /// twice in half a circle, so the second of them stops one short.
  [[nodiscard]] Word real_pairs(std::size_t subject, std::size_t passed) const {
    Word mask{};
    for (std::size_t lane = 0; lane < kPlaneLanes && subject + lane < n_; ++lane) {
      const std::size_t reach =
          reach_ - (2 * reach_ == n_ && subject + lane >= reach_ && !tile_.per_subject ? 1 : 0);
      const std::size_t bits = std::min(kPartners, reach - std::min(reach, passed));
      mask[lane] = static_cast<std::uint16_t>((1U << bits) - 1);
    }
    return mask;
  }

  void make_words(std::size_t number, std::size_t place) {
    const std::size_t passed = number % run_ * kPartners;
    const Word mask = real_pairs(number / run_ * kPlaneLanes, passed);
    const std::size_t subject = number < words_ ? number / run_ * kPlaneLanes : 0;
    for (std::size_t c = 0; c < first_across_ + columns_; ++c) {
      const std::int16_t* low = &ranks_[2 * c * circle_ + subject];
      const std::int16_t* high = low + circle_;
      const RankLanes subject_low = load_ranks(low);
      const RankLanes subject_high = load_ranks(high);
      Word before{};
      Word after{};
      // A true comparison is -1 in its lane, so each update shifts the word left and appends a bit.
      for (std::size_t bit = kPartners; bit > 0; --bit) {
        before += before - reinterpret_cast<Word>(subject_high < load_ranks(low + passed + bit));
        if (!kDistinct)
          after += after - reinterpret_cast<Word>(load_ranks(high + passed + bit) < subject_low);
      }
      planes_of(c)[place] = before & mask;
      if (kDistinct && place % 2 == 1) planes_of(c)[place] ^= planes_of(c)[place - 1];
      if (!kDistinct) planes_of(c)[chunk_ + place] = (before | after) & mask;
    }
  }

  HWY_INLINE void count_cell(std::size_t r, std::size_t c, std::size_t first, std::size_t size) {
    const Word* x = planes_of(r);
    const Word* y = planes_of(first_across_ + c);
    const std::size_t second = chunk_;
    const auto ordered = [&](std::size_t w) HWY_ATTR {
      const Word both = x[second + w] & y[second + w];
      return TwoWords{both, both ^ (x[second + w + 1] & y[second + w + 1])};
    };
    const auto discordant = [&](std::size_t w) HWY_ATTR {
      if constexpr (kDistinct) return TwoWords{x[w] ^ y[w], x[w + 1] ^ y[w + 1]};
      const Word opposed = (x[w] ^ y[w]) & x[second + w] & y[second + w];
      return TwoWords{opposed,
                      opposed ^ ((x[w + 1] ^ y[w + 1]) & x[second + w + 1] & y[second + w + 1])};
    };
    const std::size_t cell = r * columns_ + c;
    if (!tile_.per_subject) {
      counts_.totals.discordant[cell] += add_lanes(count_words(size, discordant));
      if (!kDistinct) counts_.totals.ordered[cell] += add_lanes(count_words(size, ordered));
      return;
    }
    std::size_t place = cell * tile_.subject_stride() + first / run_ * kPlaneLanes;
    for (std::size_t done = 0; done < size; done += run_, x += run_, y += run_) {
      *reinterpret_cast<Word*>(&counts_.by_subject.discordant[place]) =
          count_words(run_, discordant);
      if (!kDistinct)
        *reinterpret_cast<Word*>(&counts_.by_subject.ordered[place]) = count_words(run_, ordered);
      place += kPlaneLanes;
    }
  }

  const core::PlaneTile& tile_;
  core::PlaneCounts& counts_;
  std::size_t columns_ = tile_.columns();
  std::size_t n_;
  // Each subject has reach_ partners, which take run_ words.
  std::size_t reach_;
  std::size_t run_;
  std::size_t words_;
  std::size_t chunk_;
  std::size_t first_across_;
  std::size_t circle_;
  // This holds each column's low ranks, twice round the circle, and then its high ranks.
  Buffer<std::int16_t> ranks_;
  Buffer<std::uint16_t> planes_;
};

void multiply(const core::PlaneTile& tile, core::PlaneCounts& counts, core::Workers& workers) {
  tile.distinct ? PlaneProduct<true>(tile, counts).run(workers)
                : PlaneProduct<false>(tile, counts).run(workers);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void multiply_planes(const core::PlaneTile& tile, core::PlaneCounts& counts, core::Workers& workers,
                     censtau_simd simd) {
  CENSTAU_FOR_SIMD(simd, multiply)(tile, counts, workers);
}

}  // namespace censtau::cpu
#endif
