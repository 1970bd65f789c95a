#include "cuda/mixture_operation.hpp"

#include <array>
#include <cstring>
#include <map>
#include <utility>

#include "core/numerics/softmax.hpp"
#include "cuda/batching.hpp"
#include "cuda/factor_operation.hpp"
#include "cuda/kernels/mixture.hpp"

namespace censtau::cuda {
namespace {

/// Goes to the device when it is first used, and each basis likewise.
class CudaMixture final : public core::Mixture {
 public:
  struct Resident {
    MixtureView view;
    const MixtureView* on_device;
    const double* weights;
  };

  CudaMixture(const Stream& stream, const core::MixtureData& data, std::span<const double> weights)
      : data_(data), weights_(weights), upload_(stream) {}

  [[nodiscard]] const core::MixtureData& data() const { return data_; }

  const Resident& with(const core::Softmax& softmax) {
    const auto known = by_basis_.find(softmax.basis());
    if (known != by_basis_.end()) return known->second;
    Resident made = by_basis_.empty() ? upload_data() : by_basis_.begin()->second;
    made.view.x_basis = table(softmax.x_basis(), {});
    made.view.y_basis = table(softmax.y_basis(), {});
    made.on_device = upload_(std::span(&made.view, 1));
    upload_.send();
    return by_basis_[softmax.basis()] = made;
  }

 private:
  TableView table(const core::Matrix& host, const std::vector<core::Band>& bands) {
    return {upload_(host.flat()), upload_(bands), static_cast<std::uint32_t>(host.rows()),
            static_cast<std::uint32_t>(host.columns()), host.stride()};
  }

  Resident upload_data() {
    const core::TermsByRow by_row(data_);
    return {{table(*data_.x, bands_of(*data_.x)),
             table(*data_.y, bands_of(*data_.y)),
             {},
             {},
             data_.size(),
             upload_(data_.starts),
             upload_(data_.terms),
             upload_(by_row.starts),
             upload_(by_row.entries),
             upload_(bands_of(data_.x->transposed()))},
            nullptr,
            upload_(weights_)};
  }

  const core::MixtureData& data_;
  std::span<const double> weights_;
  Uploads upload_;
  std::map<core::Sizes, Resident> by_basis_;
};

/// One vector of one task.
struct Asked {
  [[nodiscard]] bool informs() const { return task->information != nullptr; }
  [[nodiscard]] bool on_grid() const {
    return task->surplus != nullptr || task->weights != nullptr;
  }
  [[nodiscard]] std::size_t size() const { return resident->view.size(); }
  [[nodiscard]] std::size_t scratch() const {
    return MixtureScratch(resident->view, informs()).end;
  }
  [[nodiscard]] std::size_t outputs() const {
    if (informs()) return size() * size();
    return 1 + size() + (on_grid() ? 2 * resident->view.cells() : 0);
  }

  void deliver(const double* found) const {
    const auto fill = [](core::Matrix& matrix, std::size_t rows, std::size_t columns,
                         const double* from) {
      matrix.reset(rows, columns);
      for (std::size_t r = 0; r < rows; ++r)
        std::copy_n(from + r * columns, columns, matrix.row(r));
    };
    if (informs()) return fill(*task->information, size(), size(), found);
    std::copy_n(found, size() + 1, &task->out[vector * (size() + 1)]);
    const MixtureView& view = resident->view;
    found += size() + 1;
    if (task->surplus != nullptr) fill(*task->surplus, view.x.columns, view.y.columns, found);
    if (task->weights != nullptr)
      fill(*task->weights, view.x.columns, view.y.columns, found + view.cells());
  }

  const core::MixtureTask* task;
  std::size_t vector;
  const CudaMixture::Resident* resident;
  double seconds;
};

class CudaMixtures final : public core::MixtureBackend {
 public:
  explicit CudaMixtures(const Call& call) : call_(call), stream_(call.stream) {}

  [[nodiscard]] std::size_t fits_at_once() const override { return 128; }
  [[nodiscard]] std::size_t replicates_at_once() const override { return 512; }

  std::unique_ptr<core::Mixture> hold(const core::MixtureData& data,
                                      std::span<const double> weights) override {
    return std::make_unique<CudaMixture>(stream_, data, weights);
  }

  void evaluate(std::span<const core::MixtureTask> tasks) override {
    const Stream::Turn turn(call_.stream);
    std::vector<Asked> asked;
    for (const core::MixtureTask& task : tasks) {
      auto& mixture = *static_cast<CudaMixture*>(task.mixture);
      const CudaMixture::Resident& resident = mixture.with(*task.softmax);
      const double seconds = stream_.pacing().seconds(
          core::mixture_work(mixture.data(), task.softmax->size(), task.information != nullptr));
      for (std::size_t v = 0; v < task.vectors(); ++v)
        asked.push_back({&task, v, &resident, seconds});
    }
    std::stable_partition(asked.begin(), asked.end(),
                          [](const Asked& one) { return !one.informs(); });
    for (std::span<const Asked> left(asked); !left.empty();) {
      const std::size_t count = halving(fitting(left), [&](std::size_t some) {
        run(left.first(some));
        return some;
      });
      left = left.subspan(count);
      call_.workers.poll();
    }
  }

  void factor(std::span<const core::FactorTask> tasks) override { factor_matrices(call_, tasks); }

 private:
  [[nodiscard]] std::size_t fitting(std::span<const Asked> asked) const {
    constexpr std::size_t kMostScratch = std::size_t{1} << 27;
    std::size_t count = 1;
    double seconds = asked[0].seconds;
    for (std::size_t scratch = asked[0].scratch();
         count < std::min(asked.size(), call_.limits.replicates); ++count) {
      seconds += asked[count].seconds;
      scratch += asked[count].scratch();
      if (seconds > stream_.pacing().longest || scratch > kMostScratch) break;
    }
    return count;
  }

  /// One copy up, of the vectors' table and their coefficients, and one copy down.
  void run(std::span<const Asked> asked) {
    static_assert(sizeof(MixtureVector) % sizeof(double) == 0);
    const std::size_t table = asked.size() * sizeof(MixtureVector) / sizeof(double);
    std::size_t inputs = table;
    std::size_t outputs = 0;
    std::size_t scratch = 0;
    for (const Asked& one : asked) {
      inputs += one.size();
      outputs += one.outputs();
      scratch += one.scratch();
    }
    make_room(inputs + outputs + scratch);
    double* const all_out = room_.data() + inputs;
    double* next_out = all_out;
    double* next_scratch = all_out + outputs;
    core::Buffer<double> copy(table);
    std::array<MixtureBatch, 2> batches{};
    for (std::size_t a = 0; a < asked.size(); ++a) {
      const auto [task, vector, resident, seconds] = asked[a];
      const MixtureView& view = resident->view;
      const MixtureVector entry{
          resident->on_device,
          resident->weights + (task->which.empty() ? 0 : task->which[vector]) * view.observations,
          room_.data() + copy.size(),
          std::exchange(next_scratch, next_scratch + asked[a].scratch()),
          std::exchange(next_out, next_out + asked[a].outputs()),
          asked[a].on_grid()};
      std::memcpy(&copy[a * sizeof entry / sizeof(double)], &entry, sizeof entry);
      const std::span theta = task->theta.subspan(vector * view.size(), view.size());
      copy.insert(copy.end(), theta.begin(), theta.end());
      add_to(batches[asked[a].informs() ? 1 : 0], view,
             reinterpret_cast<const MixtureVector*>(room_.data()) + a);
    }
    upload(stream_, std::span<const double>(copy), room_.data());
    evaluate_mixtures(stream_, batches[0]);
    inform_mixtures(stream_, batches[1]);
    copy.resize(outputs);
    download(stream_, all_out, std::span(copy));
    const double* found = copy.data();
    for (const Asked& one : asked) one.deliver(std::exchange(found, found + one.outputs()));
  }

  static void add_to(MixtureBatch& batch, const MixtureView& view, const MixtureVector* entry) {
    if (batch.count++ == 0) batch.vectors = entry;
    batch.row_entries = std::max(batch.row_entries, std::size_t{view.x.rows} * view.y.columns);
    batch.observations = std::max(batch.observations, view.observations);
    batch.part_entries = std::max(batch.part_entries, view.parts() * view.cells());
    batch.size = std::max(batch.size, view.size());
  }

  void make_room(std::size_t doubles) {
    if (doubles <= room_.size()) return;
    room_ = {};
    room_ = {stream_, doubles + doubles / 4};
  }

  const Call& call_;
  const Stream& stream_;
  DeviceArray<double> room_;
};

}  // namespace

std::unique_ptr<core::MixtureBackend> make_mixtures(const Call& call) {
  return std::make_unique<CudaMixtures>(call);
}

}  // namespace censtau::cuda
