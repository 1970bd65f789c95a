// Steps that the host takes in the middle of a program on the device: trees and forests, and those
// that would keep one of the device's threads busy for longer than a launch may last.
#pragma once

#include <functional>

#include "cuda/call.hpp"
#include "cuda/kernels/steps.hpp"

namespace censtau::cuda {

template <class Entry>
struct StepOnHost {
  /// Does the step for one replicate, given its number and its three columns.
  using Take = std::function<void(std::uint64_t, Entry* in, Entry* other, Entry* out)>;

  [[nodiscard]] bool reads_one() const {
    return columns.in.offset == columns.other.offset && columns.in.size == columns.other.size;
  }
  /// The bytes of the host's memory that each replicate needs.
  [[nodiscard]] std::size_t bytes() const {
    return (columns.in.size + (reads_one() ? 0 : columns.other.size) + columns.out.size) *
           sizeof(Entry);
  }

  void run(const Call& call, Stream::Turn& turn, const Workspace<Entry>& space,
           const core::Replicates& replicates) const {
    const auto fetch = [&](core::Column column) {
      core::Buffer<Entry> rows(column.size * space.lanes);
      download(call.stream, space.first_of(column, 0), std::span(rows));
      return rows;
    };
    const core::Buffer<Entry> in = fetch(columns.in);
    const core::Buffer<Entry> other = fetch(reads_one() ? core::Column() : columns.other);
    core::Buffer<Entry> out(columns.out.size * space.lanes);
    turn.while_unlocked([&] {
      call.workers.for_each(space.lanes, [&](std::size_t lane) {
        const auto of_lane = [&](const core::Buffer<Entry>& rows) {
          core::Buffer<Entry> column_of_lane(rows.size() / space.lanes);
          for (std::size_t row = 0; row < column_of_lane.size(); ++row)
            column_of_lane[row] = rows[row * space.lanes + lane];
          return column_of_lane;
        };
        core::Buffer<Entry> first = of_lane(in);
        core::Buffer<Entry> second = of_lane(other);
        std::vector<Entry> lane_output(columns.out.size);
        take(replicates.number(lane), first.data(), (reads_one() ? first : second).data(),
             lane_output.data());
        for (std::size_t row = 0; row < lane_output.size(); ++row)
          out[row * space.lanes + lane] = lane_output[row];
      });
    });
    upload(call.stream, std::span<const Entry>(out), space.first_of(columns.out, 0));
  }

  ColumnJob columns;
  Take take;
};

inline StepOnHost<double> on_host(const core::HostStep& step) {
  return {{step.in, step.in, step.out},
          [&step](std::uint64_t number, const double* in, const double* /*other*/, double* out) {
            step.function({in, step.in.size}, number, {out, step.out.size});
          }};
}

template <class Entry, class StepType>
StepOnHost<Entry> on_host(const StepType& step) {
  const auto in_place = [](const auto& values) { return values.empty() ? nullptr : values.data(); };
  const auto job = JobMaker<decltype(in_place)>{in_place}(step);
  return {job, [job](std::uint64_t /*number*/, Entry* in, Entry* other, Entry* out) {
            for (std::size_t row = 0; row < (job.kByRow ? job.out.size : 1); ++row)
              job.template take<Entry>(row, in, other, out);
          }};
}

}  // namespace censtau::cuda
