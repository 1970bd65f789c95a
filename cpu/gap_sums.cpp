#include "cpu/gap_sums.hpp"

#include <algorithm>
#include <array>

#include "core/support/buffer.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/gap_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
constexpr std::size_t kLanes = hn::MaxLanes(Tag());
constexpr std::size_t kGapsInTile = 256;
constexpr std::size_t kPartnersInTile = 512;

/// A partner that takes part in a tile's gaps, and how far along the curve it has come.
struct Walker {
  double first;
  double mass;
  double shorter_gaps;
  std::uint32_t entry;
  std::uint32_t position;
};

/// Returns the curve at a vector of ascending times. A time's entry is the number of steps strictly
/// below it. Neighbouring gaps pass few steps, so a window of them is searched in registers. It
/// leaves `entry` at that of the last time.
HWY_INLINE Vec look_up(const double* steps, const double* curve, Vec times, double last_time,
                       std::uint32_t& entry) {
  const Tag d;
  Vec value = hn::Set(d, curve[entry]);
  for (std::size_t passed = kLanes; passed == kLanes; entry += static_cast<std::uint32_t>(passed)) {
    const Vec window = hn::LoadU(d, steps + entry);
    passed = hn::CountTrue(d, hn::Lt(window, hn::Set(d, last_time)));
#if HWY_TARGET == HWY_AVX3
    __m512i below = _mm512_setzero_si512();
    const __mmask8 beyond = _mm512_cmp_pd_mask(_mm512_set1_pd(steps[entry]), times.raw, _CMP_LT_OQ);
#pragma GCC unroll 3
    for (int stride = 4; stride > 0; stride /= 2) {
      const __m512i probe = _mm512_or_si512(below, _mm512_set1_epi64(stride));
      const __m512d step =
          stride == 4 ? _mm512_set1_pd(steps[entry + 4]) : _mm512_permutexvar_pd(probe, window.raw);
      below = _mm512_mask_mov_epi64(below, _mm512_cmp_pd_mask(step, times.raw, _CMP_LT_OQ), probe);
    }
    value.raw =
        _mm512_mask_permutexvar_pd(value.raw, beyond, below, _mm512_loadu_pd(curve + entry + 1));
#else
    for (std::size_t s = 0; s < kLanes; ++s) {
      value = hn::IfThenElse(hn::Lt(hn::Set(d, steps[entry + s]), times),
                             hn::Set(d, curve[entry + s + 1]), value);
    }
#endif
  }
  return value;
}

/// One vector of gaps: its running sums, and the stops of all its lanes in order of position.
class GapVector {
 public:
  GapVector(const core::GapPlan& plan, std::size_t first) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t gap = std::min(first + lane, plan.gaps.size() - 1);
      shifts_[lane] = plan.gaps[gap];
      gap_indices_[lane] = static_cast<double>(gap);
      if (gap != first + lane) continue;
      for (std::size_t s = plan.stop_starts[gap]; s < plan.stop_starts[gap + 1]; ++s) {
        stops_.push_back({plan.stops[s], lane});
      }
    }
    std::sort(stops_.begin(), stops_.end(),
              [](const Stop& a, const Stop& b) { return a.place.position > b.place.position; });
  }

  /// Adds the walkers, which are the partners before position `end` that have not yet been added,
  /// and writes the running sum at each stop that it passes.
  void advance(std::span<Walker> walkers, std::size_t end, const double* steps, const double* curve,
               double* out) {
    Walker* next = walkers.data();
    Walker* const last = next + walkers.size();
    for (; !stops_.empty() && stops_.back().place.position <= end; stops_.pop_back()) {
      const Stop stop = stops_.back();
      Walker* const until = std::partition_point(
          next, last, [&](const Walker& walker) { return walker.position < stop.place.position; });
      add(std::exchange(next, until), until, steps, curve);
      out[stop.place.slot] = sums_[stop.lane];
    }
    add(next, last, steps, curve);
  }

 private:
  struct Stop {
    shared::GapStop place;
    std::size_t lane;
  };

  void add(Walker* begin, Walker* end, const double* steps, const double* curve) {
    const Tag d;
    const Vec shifts = hn::LoadU(d, shifts_.data());
    const Vec gap_indices = hn::LoadU(d, gap_indices_.data());
    const double last_shift = shifts_.back();
    Vec sums = hn::LoadU(d, sums_.data());
    for (Walker* walker = begin; walker != end; ++walker) {
      std::uint32_t entry = walker->entry;
      const Vec value = look_up(steps, curve, hn::Add(hn::Set(d, walker->first), shifts),
                                walker->first + last_shift, entry);
      walker->entry = entry;
      sums = hn::Add(sums, hn::IfThenElseZero(hn::Lt(gap_indices, hn::Set(d, walker->shorter_gaps)),
                                              hn::Mul(hn::Set(d, walker->mass), value)));
    }
    hn::StoreU(sums, d, sums_.data());
  }

  std::array<double, kLanes> shifts_{};
  std::array<double, kLanes> gap_indices_{};
  std::array<double, kLanes> sums_{};
  // These are in descending order of position, so the next stop is at the back.
  std::vector<Stop> stops_;
};

void sum_tile(const core::GapPlan& plan, std::size_t first_gap, const double* mass,
              const double* curve, double* out) {
  std::vector<GapVector> vectors;
  const std::size_t end_gap = std::min(first_gap + kGapsInTile, plan.gaps.size());
  for (std::size_t gap = first_gap; gap < end_gap; gap += kLanes) vectors.emplace_back(plan, gap);

  std::array<Walker, kPartnersInTile> walkers;
  std::uint32_t entry = 0;
  std::uint32_t position = 0;
  do {
    std::size_t count = 0;
    for (; position < plan.partners.size() && count < walkers.size(); ++position) {
      const shared::GapPartner partner = plan.partners[position];
      while (plan.steps[entry] < partner.first + plan.gaps[first_gap]) ++entry;
      walkers[count] = {partner.first, mass[partner.row], static_cast<double>(partner.shorter_gaps),
                        entry, position};
      count += partner.shorter_gaps > first_gap ? 1 : 0;
    }
    for (GapVector& vector : vectors) {
      vector.advance({walkers.data(), count}, position, plan.steps.data(), curve, out);
    }
  } while (position < plan.partners.size());
}

void sum_tiles(const core::GapPlan& plan, const double* mass, const double* curve, double* out,
               core::Workers& workers, const core::Progress& progress) {
  std::vector<double> padded(plan.steps.size() + 1, 0.0);
  std::copy_n(curve, plan.steps.size() - shared::kStepPadding + 1, padded.begin());
  workers.for_each((plan.gaps.size() + kGapsInTile - 1) / kGapsInTile, [&](std::size_t tile) {
    sum_tile(plan, tile * kGapsInTile, mass, padded.data(), out);
    if (progress) progress(fraction_of_work(plan, tile * kGapsInTile, (tile + 1) * kGapsInTile));
  });
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void sum_gaps(censtau_simd simd, const core::GapPlan& plan, const double* mass, const double* curve,
              double* out, core::Workers& workers, const core::Progress& progress) {
  CENSTAU_FOR_SIMD(simd, sum_tiles)(plan, mass, curve, out, workers, progress);
}

}  // namespace censtau::cpu
#endif
