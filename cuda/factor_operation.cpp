#include "cuda/factor_operation.hpp"

#include <cmath>

#include "core/numerics/matrix.hpp"
#include "core/support/simd.hpp"
#include "cuda/batching.hpp"
#include "cuda/kernels/factors.hpp"

namespace censtau::cuda {
namespace {

std::size_t triangle_of(const core::FactorTask& task) {
  return task.given->rows() * (task.given->rows() + 1) / 2;
}

/// Its upper triangle, row by row.
void pack_triangle(const core::FactorTask& task, core::Buffer<double>& packed) {
  const core::Matrix& given = *task.given;
  for (std::size_t i = 0; i < given.rows(); ++i) {
    for (std::size_t j = i; j < given.rows(); ++j) {
      packed.push_back(task.upper == nullptr ? given(i, j)
                                             : given(j, i) + (i == j ? task.diagonal[i] : 0));
    }
  }
}

/// Returns the end of what it took.
const double* unpack_result(const core::FactorTask& task, const double* found) {
  const std::size_t n = task.given->rows();
  if (task.upper == nullptr) {
    std::copy_n(found, n, task.inverse_diagonal.begin());
    return found + n;
  }
  const double* end = found + triangle_of(task);
  if (!std::all_of(found, end, [](double entry) { return std::isfinite(entry); })) return end;
  task.upper->reset(n, n);
  for (std::size_t i = 0; i < n; found += n - i++)
    std::copy_n(found, n - i, task.upper->row(i) + i);
  return end;
}

void factor_batch(const Stream& stream, std::span<const core::FactorTask> tasks) {
  core::Buffer<double> packed;
  std::size_t outputs = 0;
  std::size_t scratch = 0;
  for (const core::FactorTask& task : tasks) {
    pack_triangle(task, packed);
    outputs += task.upper != nullptr ? triangle_of(task) : task.given->rows();
    scratch += task.upper != nullptr ? 0 : triangle_of(task);
  }
  const DeviceArray<double> room(stream, packed.size() + outputs + scratch);
  double* const all_out = room.data() + packed.size();
  std::vector<Triangle> table;
  Triangle next{0, room.data(), all_out, all_out + outputs};
  for (const core::FactorTask& task : tasks) {
    next.size = task.given->rows();
    table.push_back(next);
    if (task.upper != nullptr) table.back().scratch = nullptr;
    next.in += triangle_of(task);
    next.out += task.upper != nullptr ? triangle_of(task) : next.size;
    next.scratch += task.upper != nullptr ? 0 : triangle_of(task);
  }
  const DeviceArray<Triangle> held(stream, std::span<const Triangle>(table));
  upload(stream, std::span<const double>(packed), room.data());
  factor_triangles(stream, held.data(), table.size());
  packed.resize(outputs);
  download(stream, all_out, std::span(packed));
  const double* found = packed.data();
  for (const core::FactorTask& task : tasks) found = unpack_result(task, found);
}

}  // namespace

void factor_matrices(const Call& call, std::span<const core::FactorTask> tasks) {
  // A block has only one multiprocessor of up to so many. What it would take too long over is the
  // host's.
  constexpr double kProcessors = 128;
  const Pacing& pacing = call.stream.pacing();
  std::vector<core::FactorTask> short_ones;
  std::vector<core::FactorTask> long_ones;
  for (const core::FactorTask& task : tasks) {
    const double seconds = pacing.seconds(core::factor_work(task.given->rows()));
    (seconds * kProcessors <= pacing.longest ? short_ones : long_ones).push_back(task);
  }
  for (std::span<const core::FactorTask> left(short_ones); !left.empty();) {
    const Stream::Turn turn(call.stream);
    left =
        left.subspan(halving(std::min(left.size(), call.limits.replicates), [&](std::size_t some) {
          factor_batch(call.stream, left.first(some));
          return some;
        }));
  }
  call.workers.for_each(long_ones.size(), [&](std::size_t t) {
    core::factor_on_host(core::dense_kernels(core::resolve_simd(CENSTAU_SIMD_AUTO)), long_ones[t]);
  });
}

}  // namespace censtau::cuda
