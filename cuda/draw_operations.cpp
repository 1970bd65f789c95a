#include "cuda/draw_operations.hpp"

#include "cuda/batching.hpp"
#include "cuda/kernels/draws.hpp"
#include "cuda/transposing.hpp"

namespace censtau::cuda {
namespace {

/// About this many draws at most are copied back at once, which also keeps a launch short.
constexpr std::size_t kMostDraws = std::size_t{1} << 25;

std::size_t largest_batch(const Call& call, std::size_t count, std::size_t draws_each) {
  return std::min({count, call.limits.replicates, kMostDraws / draws_each + 1});
}

}  // namespace

void draw_replicates(const Call& call, std::size_t units, const core::Replicates& replicates,
                     std::span<std::uint32_t> multiplicities) {
  if (multiplicities.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  const auto tally = fit_batch(
      stream, largest_batch(call, replicates.count, units), units * sizeof(std::uint32_t),
      [&](std::size_t batch) { return DeviceArray<std::uint32_t>(stream, batch * units); });
  const std::size_t batch = tally.size() / units;
  for (std::size_t done = 0; done < replicates.count; done += batch) {
    const core::Replicates batch_replicates = replicates.part(done, batch);
    draw_multiplicities(stream, units, batch_replicates, call.limits.shared_tally, tally.data());
    download_transposed(stream, tally.data(), batch_replicates.count,
                        multiplicities.subspan(done * units, batch_replicates.count * units));
    call.workers.poll();
  }
}

void impute_members(const Call& call, const core::ImputePlan& plan, std::uint64_t seed,
                    std::span<shared::Imputed> draws) {
  if (draws.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  Uploads upload(stream);
  const shared::ImputeView view{upload(plan.member_rows), upload(plan.option_starts),
                                upload(plan.option_sums), upload(plan.ranges),
                                upload(plan.table_sums),  plan.table_sums.size()};
  upload.send();
  const std::size_t members = plan.member_rows.size();
  const std::size_t count = draws.size() / members;
  const auto device_draws = fit_batch(
      stream, largest_batch(call, count, members), members * sizeof(shared::Imputed),
      [&](std::size_t batch) { return DeviceArray<shared::Imputed>(stream, batch * members); });
  for (std::size_t done = 0; done < count; done += device_draws.size() / members) {
    const std::size_t batch_size = std::min(device_draws.size() / members, count - done);
    draw_imputations(stream, view, members, seed, done, batch_size, device_draws.data());
    download(stream, device_draws.data(), draws.subspan(done * members, batch_size * members));
    call.workers.poll();
  }
}

}  // namespace censtau::cuda
