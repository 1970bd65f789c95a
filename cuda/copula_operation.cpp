#include "cuda/copula_operation.hpp"

#include "cuda/batching.hpp"
#include "cuda/kernels/copula.hpp"

namespace censtau::cuda {
namespace {

class CudaCopula final : public core::CopulaEvaluator {
 public:
  CudaCopula(const Call& call, const core::CopulaData& data)
      : call_(call),
        data_(data),
        upload_(call.stream),
        view_{data.kinds.size(), upload_(data.kinds), upload_(data.columns), upload_(data.starts),
              upload_(data.table)} {
    upload_.send();
  }

  void set_weights(std::span<const double> weights) override {
    const Stream::Turn turn(call_.stream);
    weights_ = {};
    weights_ = {call_.stream, weights};
  }

  void evaluate(shared::CopulaShape shape, std::span<const double> coefficients,
                std::span<const std::uint32_t> weight_index, std::span<double> results) override {
    const Stream& stream = call_.stream;
    const Stream::Turn turn(call_.stream);
    const std::size_t width = data_.width();
    const std::size_t outputs = data_.outputs();
    reserve(stream.pacing().fitting(core::copula_work(data_),
                                    std::min(weight_index.size(), call_.limits.replicates)));
    for (std::size_t done = 0; done < weight_index.size(); done += memory_.weight_index.size()) {
      const std::size_t count = std::min(memory_.weight_index.size(), weight_index.size() - done);
      upload(stream, coefficients.subspan(done * width, count * width),
             memory_.coefficients.data());
      upload(stream, weight_index.subspan(done, count), memory_.weight_index.data());
      evaluate_copula(
          stream, {view_, shape, width, data_.blocks(), weights_.data(), count,
                   memory_.coefficients.data(), memory_.weight_index.data(), memory_.sums.data(),
                   memory_.partial.data(), memory_.results.data()});
      download(stream, memory_.results.data(), results.subspan(done * outputs, count * outputs));
      call_.workers.poll();
    }
  }

 private:
  struct Memory {
    DeviceArray<std::uint32_t> weight_index;
    DeviceArray<double> coefficients;
    DeviceArray<double> sums;
    DeviceArray<double> partial;
    DeviceArray<double> results;
  };

  void reserve(std::size_t wanted) {
    if (wanted <= largest_wanted_) return;
    const Stream& stream = call_.stream;
    const std::size_t sums = shared::kSubjectSums * view_.subjects;
    const std::size_t partial = data_.blocks() * data_.outputs();
    largest_wanted_ = 0;
    memory_ = {};
    memory_ =
        fit_batch(stream, wanted, sizeof(double) * (sums + 3 * partial), [&](std::size_t count) {
          return Memory{{stream, count},
                        {stream, count * data_.width()},
                        {stream, count * sums},
                        {stream, count * partial},
                        {stream, count * data_.outputs()}};
        });
    largest_wanted_ = wanted;
  }

  const Call& call_;
  const core::CopulaData& data_;
  Uploads upload_;
  shared::CopulaView view_;
  DeviceArray<double> weights_;
  Memory memory_;
  std::size_t largest_wanted_ = 0;
};

}  // namespace

std::unique_ptr<core::CopulaEvaluator> make_copula(const Call& call, const core::CopulaData& data) {
  const Stream::Turn turn(call.stream);
  return std::make_unique<CudaCopula>(call, data);
}

}  // namespace censtau::cuda
