#include "cuda/gehan_operation.hpp"

#include "cuda/batching.hpp"
#include "cuda/kernels/gehan.hpp"

namespace censtau::cuda {
namespace {

class CudaGehan final : public core::GehanEvaluator {
 public:
  CudaGehan(const Call& call, const core::GehanData& data)
      : call_(call),
        n_(data.left.size()),
        p_(data.terms),
        work_(core::gehan_work(data)),
        left_(call.stream, data.left),
        right_(call.stream, data.right),
        covariates_(call.stream, data.covariates) {}

  void set_weights(std::span<const double> weights) override {
    const Stream::Turn turn(call_.stream);
    weights_ = {};
    weights_ = {call_.stream, weights};
  }

  void evaluate(std::span<const double> coefficients, std::span<const std::uint32_t> weight_index,
                std::span<double> results) override {
    const Stream& stream = call_.stream;
    const Stream::Turn turn(call_.stream);
    reserve(weight_index.size());
    for (std::size_t done = 0; done < weight_index.size(); done += memory_.vectors) {
      const std::size_t count = std::min(memory_.vectors, weight_index.size() - done);
      upload(stream, coefficients.subspan(done * p_, count * p_), memory_.coefficients.data());
      upload(stream, weight_index.subspan(done, count), memory_.weight_index.data());
      evaluate_gehan(
          stream,
          {n_, p_, left_.data(), right_.data(), covariates_.data(), weights_.data(), count,
           memory_.coefficients.data(), memory_.weight_index.data(), memory_.fitted.data(),
           memory_.losses.data(), memory_.keys.data(), memory_.items.data(), memory_.places.data(),
           memory_.running.data(), memory_.strands.data(), memory_.results.data()});
      download(stream, memory_.results.data(), results.subspan(done * (p_ + 1), count * (p_ + 1)));
      call_.workers.poll();
    }
  }

 private:
  struct Memory {
    std::size_t vectors = 0;
    DeviceArray<double> coefficients;
    DeviceArray<std::uint32_t> weight_index;
    DeviceArray<double> fitted;
    DeviceArray<double> losses;
    DeviceArray<std::uint64_t> keys;
    DeviceArray<std::uint32_t> items;
    DeviceArray<std::uint32_t> places;
    DeviceArray<double> running;
    DeviceArray<double> strands;
    DeviceArray<double> results;
  };

  // The memory is kept between a solver's calls, and grows only if a larger batch is asked for.
  void reserve(std::size_t vectors) {
    const std::size_t wanted = call_.stream.pacing().fitting(
        work_, std::min({vectors, call_.limits.replicates, INT32_MAX / (2 * n_)}));
    if (wanted <= largest_wanted_) return;
    const Stream& stream = call_.stream;
    // A subject takes about this much, including the sort's scratch memory.
    constexpr std::size_t kBytesEach = 120;
    largest_wanted_ = 0;
    memory_ = {};
    memory_ = fit_batch(stream, wanted, kBytesEach * n_, [&](std::size_t count) {
      const std::size_t ends = 2 * count * n_;
      return Memory{count,
                    {stream, count * p_},
                    {stream, count},
                    {stream, count * n_},
                    {stream, count * n_},
                    {stream, ends},
                    {stream, ends},
                    {stream, ends},
                    {stream, 2 * (ends + count)},
                    {stream, count * (p_ + 1) * strand_count(n_)},
                    {stream, count * (p_ + 1)}};
    });
    largest_wanted_ = wanted;
  }

  const Call& call_;
  std::size_t n_;
  std::size_t p_;
  core::Work work_;
  DeviceArray<double> left_;
  DeviceArray<double> right_;
  DeviceArray<double> covariates_;
  DeviceArray<double> weights_;
  Memory memory_;
  std::size_t largest_wanted_ = 0;
};

}  // namespace

std::unique_ptr<core::GehanEvaluator> make_gehan(const Call& call, const core::GehanData& data) {
  const Stream::Turn turn(call.stream);
  return std::make_unique<CudaGehan>(call, data);
}

}  // namespace censtau::cuda
