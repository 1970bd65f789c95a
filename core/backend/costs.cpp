#include "core/backend/costs.hpp"

#include <algorithm>
#include <cmath>

#include "core/backend/copula.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core {
namespace {

constexpr double kLaunchSeconds = 5e-6;
constexpr double kWaitSeconds = 3e-5;
constexpr double kCopiedBytesASecond = 5e9;

constexpr double kCoreBytesASecond = 1e10;
constexpr double kCoreDoublesASecond = 4e9;

double real(std::size_t count) { return static_cast<double>(count); }

struct StepWork {
  Work operator()(const Gather& step) const {
    std::uint32_t longest = 1;
    for (std::size_t row = 1; row < step.starts.size(); ++row)
      longest = std::max(longest, step.starts[row] - step.starts[row - 1]);
    return {.bytes = entry * real(step.index.size() + step.out.size), .chain = real(longest) / 4};
  }
  Work operator()(const Sum& step) const {
    return {.bytes = entry * real(step.a.size) * (step.b ? 2 : 1),
            .chain = real(shared::kSumBlock + step.a.size / shared::kSumBlock) / 4};
  }
  Work operator()(const Sweep& step) const {
    const double nodes = real(step.plan.sources.size() + step.plan.targets.size()) *
                         std::log2(step.plan.slots + 2.0) / 2;
    return {.bytes = 1.5 * entry * nodes, .chain = nodes};
  }
  Work operator()(const Multiply& step) const { return {.bytes = 24 * real(step.out.size)}; }
  Work operator()(const CensoringCurve& step) const { return along(step.leaving, 10, 1); }
  Work operator()(const PresmoothedJumps& step) const { return along(step.mass, 25, 3); }
  Work operator()(const RankScores& step) const { return along(step.mass, 3, 1); }
  Work operator()(const Logistic& step) const { return along(step.mass, 400, 30); }
  Work operator()(const GapSums& step) const {
    // About half of the partners have a longer gap, and their masses are mostly cached.
    const double pairs = real(step.plan.gaps.size()) * real(step.plan.partners.size()) / 2;
    return {
        .doubles = 3 * pairs, .bytes = 12 * pairs, .chain = real(step.plan.partners.size()) / 4};
  }
  Work operator()(const Surface& step) const { return over(step.plan); }
  Work operator()(const EventSurface& step) const { return over(step.plan); }
  Work operator()(const HostStep& /*step*/) const { return {}; }

  static Work along(Column column, double doubles, double steps) {
    const double rows = real(column.size);
    return {.doubles = doubles * rows, .bytes = 24 * rows, .chain = steps * rows};
  }
  static Work over(const SurfacePlan& plan) {
    const double cells = real(plan.x_bins) * real(plan.y_bins) + real(plan.y_slots.size());
    return {.doubles = 60 * cells, .bytes = 64 * cells, .chain = 4 * cells};
  }

  double entry;  // Bytes.
};

}  // namespace

Work step_work(const Step& step, const Program& program) {
  return std::visit(StepWork{program.small_counts_only() ? 2.0
                             : program.counts_only()     ? 4.0
                                                         : 8.0},
                    step);
}

Work compare_work(std::size_t subjects, bool weighted) {
  const double pairs = real(subjects) * real(subjects);
  return {.integers = 10 * pairs, .doubles = weighted ? 4 * pairs : 0};
}

Work sorting_round_work(std::size_t subjects, bool weighted) {
  return {.bytes = 4 * real(subjects) * (weighted ? 160 : 90)};
}

Work plane_work(const PlaneTile& tile) {
  // A population count takes the time of four plain operations.
  const double words = real(tile.subjects) / (tile.per_subject ? 32 : 64) + 1;
  return {.integers = 14 * words * real(tile.rows() * tile.columns())};
}

Work gehan_work(const GehanData& data) {
  const double n = real(data.left.size());
  return {.doubles = 4 * n * real(data.terms), .bytes = n * (700 + 16 * real(data.terms))};
}

Work copula_work(const CopulaData& data) {
  return {.doubles = real(data.kinds.size()) * (1500 + 4 * real(data.width()))};
}

Work mixture_work(const MixtureData& data, std::size_t coefficients, bool information) {
  const double cells = real(data.x->columns() * data.y->columns());
  const double size = real(coefficients);
  const double by_terms = real(data.terms.size() * data.y->columns());
  const double by_rows = real(data.x->rows()) * cells;
  const double multiply_adds = information ? by_rows * std::sqrt(size) + by_terms * size +
                                                 real(data.size()) * size * size / 2
                                           : by_rows + by_terms + 4 * cells * std::sqrt(size);
  return {.doubles = 2 * multiply_adds, .bytes = 2 * multiply_adds};
}

Work factor_work(std::size_t coefficients) {
  const double multiply_adds = std::pow(real(coefficients), 3) / 6;
  return {.doubles = 2 * multiply_adds, .bytes = 2 * multiply_adds};
}

double Cost::device_seconds(const DeviceRates& rates, int threads) const {
  return std::max(work.busy_seconds(rates), work.chain_seconds()) + launches * kLaunchSeconds +
         waits * kWaitSeconds + copied_bytes / kCopiedBytesASecond + host_seconds / threads;
}

Cost cost_of(const PairBatch& batch) {
  const std::size_t subjects = batch.times.front().size();
  const double n = real(subjects);
  const double pairs = real(batch.pairs.size());
  const double times = real(batch.times.size());
  const bool weighted = !batch.weights.empty();
  const bool by_subject = batch.per_subject || weighted;
  const double rounds = std::log2(4 * n + 2);
  const Work each = subjects <= kMostTiledSubjects
                        ? compare_work(subjects, weighted)
                        : sorting_round_work(subjects, weighted).times(rounds);
  return {.core_seconds = n * (5e-8 * times + (by_subject ? 2e-7 : 5e-8) * pairs),
          .work = each.times(pairs),
          .launches = 25 * times + 4 * rounds,
          .waits = times,
          .copied_bytes = n * (24 * times + (by_subject ? 24 : 0) * pairs)};
}

Cost cost_of(const PlaneTile& tile) {
  const double n = real(tile.subjects);
  const double cells = real(tile.rows() * tile.columns()) / (tile.upper ? 2 : 1);
  return {.core_seconds =
              1e-11 * cells * n * n * (tile.distinct ? 1 : 2.2) * (tile.per_subject ? 2.2 : 1),
          .work = plane_work(tile).times(n),
          .launches = 4,
          .waits = 3,
          .copied_bytes = cells * (tile.per_subject ? 4 * n : 8)};
}

Cost cost_of(const Program& program, std::size_t replicates) {
  const double count = real(replicates);
  const double units = real(program.multiplicities().size);
  const double sections = real(program.sections().size());
  Cost cost{.core_seconds = 2e-9 * units * count,
            .work = Work{.integers = 40 * units}.times(count),
            .launches = 3 * real(program.steps().size()) / sections,
            .copied_bytes = 8 * real(program.outputs()) * count};
  for (const Step& step : program.steps()) {
    const Work work = step_work(step, program).times(count);
    cost.core_seconds +=
        std::max(work.bytes / kCoreBytesASecond, work.doubles / kCoreDoublesASecond);
    cost.work.doubles += work.doubles;
    cost.work.bytes += work.bytes;
    // Sweeps are cut into pieces.
    cost.work.chain += work.chain / sections / (std::holds_alternative<Sweep>(step) ? 8 : 1);
    cost.copied_bytes += 12 * units;  // Its plan.
    if (const auto* host = std::get_if<HostStep>(&step))
      cost.copied_bytes += 8 * real(host->in.size + host->out.size) * count;
  }
  return cost;
}

Cost cost_of(const GehanData& data, std::size_t vectors) {
  return {.core_seconds = real(vectors * data.left.size()) * (7e-8 + 1e-9 * real(data.terms)),
          .work = gehan_work(data).times(real(vectors)),
          .launches = 25};
}

Cost cost_of(const CopulaData& data, std::size_t vectors) {
  return {.core_seconds = 5e-7 * real(vectors * data.kinds.size()),
          .work = copula_work(data).times(real(vectors)),
          .launches = 5};
}

Cost cost_of(const MixtureJob& job) {
  // A search takes some 400 evaluations, and a replicate 15. Subjects soon begin to repeat.
  constexpr double kRoundsOfSearch = 400;
  constexpr double kRoundsOfReplicate = 15;
  constexpr double kShareOnHost = 0.3;
  const double fits = real(job.fits);
  const double replicates = real(job.replicates);
  const double evaluations = fits * (kRoundsOfSearch + kRoundsOfReplicate * replicates);
  const double core_seconds = evaluations * (4e-5 + 2e-8 * real(job.subjects));
  const double doubles = 3 * kCoreDoublesASecond * core_seconds;
  const double rounds =
      job.replicates > 0
          ? fits * (kRoundsOfSearch + 3 * kRoundsOfReplicate * std::ceil(replicates / 2048))
          : 2 * kRoundsOfSearch * std::ceil(fits / 128);
  return {.core_seconds = core_seconds,
          .work = {.doubles = doubles, .bytes = doubles, .chain = 500 * rounds},
          .launches = 10 * rounds,
          .waits = rounds,
          .copied_bytes = 4000 * evaluations,
          .host_seconds = kShareOnHost * core_seconds + 1e-5 * fits * kRoundsOfSearch};
}

Cost cost_of_imputing(std::size_t draws) {
  return {.core_seconds = 1e-7 * real(draws),
          .work = Work{.integers = 300, .doubles = 40, .bytes = 300}.times(real(draws)),
          .launches = 1,
          .copied_bytes = sizeof(shared::Imputed) * real(draws)};
}

}  // namespace censtau::core
