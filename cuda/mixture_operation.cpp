#include "cuda/mixture_operation.hpp"

#include <cstring>
#include <map>
#include <numeric>
#include <utility>

#include "core/backend/mixture.hpp"
#include "cuda/batching.hpp"
#include "cuda/kernels/mixture.hpp"

namespace censtau::cuda {
namespace {

using core::MixtureTask;

/// Copies to the device what a batch's tasks point to, once however many of them share it.
class Inputs {
 public:
  explicit Inputs(const Stream& stream) : upload_(stream) {}

  const double* array(std::span<const double> values) {
    return once(arrays_, values.data(), [&] { return upload_(values); });
  }

  shared::BasisView basis(const core::Softmax& softmax) {
    shared::BasisView view = softmax.view();
    view.first_factors = array(softmax.first().values.flat());
    view.second_factors = array(softmax.second().values.flat());
    return view;
  }

  MixtureView data(const core::MixtureData& mixture) {
    return once(data_, &mixture, [&] {
      std::vector<std::uint32_t> row_starts(mixture.x->bands.size() + 1);
      for (const core::RowPair term : mixture.terms) ++row_starts[term.x + 1];
      std::partial_sum(row_starts.begin(), row_starts.end(), row_starts.begin());
      std::vector<TermOfRow> row_terms(mixture.terms.size());
      std::vector<std::uint32_t> next = row_starts;
      for (std::uint32_t i = 0; i < mixture.size(); ++i) {
        for (std::uint32_t t = mixture.starts[i]; t < mixture.starts[i + 1]; ++t)
          row_terms[next[mixture.terms[t].x]++] = {mixture.terms[t].y, i};
      }
      return MixtureView{table(*mixture.x),       table(*mixture.y),      mixture.size(),
                         upload_(mixture.starts), upload_(mixture.terms), upload_(row_starts),
                         upload_(row_terms)};
    });
  }

  const DeviceFit* send(const std::vector<DeviceFit>& fits) {
    const DeviceFit* on_device = upload_(fits);
    upload_.send();
    return on_device;
  }

 private:
  template <class Value, class Make>
  static Value once(std::map<const void*, Value>& uploaded, const void* key, Make make) {
    const auto entry = uploaded.find(key);
    return entry != uploaded.end() ? entry->second : uploaded[key] = make();
  }

  TableView table(const core::IntervalTable& intervals) {
    return once(tables_, &intervals, [&] {
      return TableView{upload_(intervals.probabilities.flat()), upload_(intervals.bands),
                       intervals.bands.size(), intervals.probabilities.stride()};
    });
  }

  Uploads upload_;
  std::map<const void*, const double*> arrays_;
  std::map<const void*, TableView> tables_;
  std::map<const void*, MixtureView> data_;
};

std::size_t result_length(const MixtureTask& task) {
  return MixtureResult::length(task.softmax->view(), task.wants_covariance);
}

MixtureScratch scratch_of(const MixtureTask& task) {
  return {task.data->x->bands.size(), task.data->size(), task.softmax->view()};
}

/// Fits the tasks in one launch, and waits once, for their results.
void run(const Stream& stream, std::span<const MixtureTask> tasks) {
  std::size_t all_results = 0;
  std::size_t all_scratch = 0;
  std::size_t longest_stride = 0;
  for (const MixtureTask& task : tasks) {
    all_results += result_length(task);
    all_scratch += scratch_of(task).end;
    longest_stride = std::max(longest_stride, task.softmax->view().stride);
  }
  const std::size_t newton_length =
      fits_in_shared_memory(longest_stride) ? 0 : shared::NewtonArrays::length(longest_stride);
  const DeviceArray<double> results(stream, all_results);
  const DeviceArray<double> scratch(stream, all_scratch);
  const DeviceArray<double> newton_arrays(stream, newton_length * tasks.size());
  Inputs inputs(stream);
  std::vector<DeviceFit> fits;
  double* next_result = results.data();
  double* next_scratch = scratch.data();
  for (const MixtureTask& task : tasks) {
    const shared::BasisView basis = inputs.basis(*task.softmax);
    fits.push_back(
        {inputs.data(*task.data),
         inputs.array(task.weights),
         basis,
         task.settings(),
         inputs.array(task.prior->mean),
         inputs.array(task.prior->precision),
         inputs.array(task.fit->theta),
         task.inverse_hessian != nullptr ? inputs.array(task.inverse_hessian->flat()) : nullptr,
         next_scratch,
         scratch_of(task),
         newton_arrays.data() + newton_length * fits.size(),
         {next_result, basis.size, basis.stride}});
    next_result += result_length(task);
    next_scratch += fits.back().places.end;
  }
  maximise_mixtures(stream, inputs.send(fits), fits.size(), longest_stride);
  core::Buffer<double> on_host(all_results);
  download(stream, results.data(), std::span(on_host));
  for (std::size_t t = 0; t < tasks.size(); ++t) {
    MixtureResult result = fits[t].result;
    result.buffer = on_host.data() + (result.buffer - results.data());
    shared::NewtonOutcome outcome{};
    std::memcpy(&outcome, result.buffer, sizeof outcome);
    tasks[t].store(outcome, result.theta(), result.covariance(), result.inverse_hessian());
  }
}

class CudaMixtures final : public core::MixtureBackend {
 public:
  CudaMixtures(const Call& call, std::shared_ptr<core::MixtureBackend> host)
      : call_(call), host_(std::move(host)) {}

  [[nodiscard]] std::size_t fits_at_once() const override { return 512; }
  [[nodiscard]] std::size_t replicates_at_once() const override { return 4096; }

  void maximise(std::span<const MixtureTask> tasks) override {
    // A fit's block runs on one multiprocessor, and a device is taken to have this many.
    constexpr double kMultiprocessors = 128;
    std::vector<MixtureTask> device_tasks;
    std::vector<MixtureTask> host_tasks;
    for (const MixtureTask& task : tasks) {
      const bool too_long = seconds(task) * kMultiprocessors > call_.stream.pacing().longest;
      (too_long && host_ ? host_tasks : device_tasks).push_back(task);
    }
    for (std::span<const MixtureTask> left(device_tasks); !left.empty();) {
      const Stream::Turn turn(call_.stream);
      const std::size_t done = halving(fitting(left), [&](std::size_t batch_size) {
        run(call_.stream, left.first(batch_size));
        return batch_size;
      });
      for (const MixtureTask& task : left.first(done)) call_.workers.advance(task.progress);
      left = left.subspan(done);
    }
    call_.workers.for_each(host_tasks.size(), [&](std::size_t t) {
      host_->maximise({&host_tasks[t], 1});
    });
  }

 private:
  [[nodiscard]] double seconds(const MixtureTask& task) const {
    return call_.stream.pacing().seconds(core::mixture_work(task));
  }

  /// Returns how many of the tasks one launch may take.
  [[nodiscard]] std::size_t fitting(std::span<const MixtureTask> tasks) const {
    constexpr std::size_t kMostDoubles = std::size_t{1} << 28;
    const std::size_t most = std::min(tasks.size(), call_.limits.replicates);
    double busy = 0;
    std::size_t doubles = 0;
    for (std::size_t count = 0; count < most; ++count) {
      busy += seconds(tasks[count]);
      doubles += result_length(tasks[count]) + scratch_of(tasks[count]).end;
      if (count > 0 && (busy > call_.stream.pacing().longest || doubles > kMostDoubles))
        return count;
    }
    return most;
  }

  const Call& call_;
  std::shared_ptr<core::MixtureBackend> host_;
};

}  // namespace

std::unique_ptr<core::MixtureBackend> make_mixtures(const Call& call,
                                                    std::shared_ptr<core::MixtureBackend> host) {
  return std::make_unique<CudaMixtures>(call, std::move(host));
}

}  // namespace censtau::cuda
