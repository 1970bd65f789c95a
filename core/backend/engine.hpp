#pragma once

#include <censtau/censtau.h>

#include <memory>
#include <string>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Enough about a call to tell whether a GPU would gain. All zeros: it would not.
struct Workload {
  std::size_t subjects = 0;
  std::size_t pairs = 0;
  std::size_t replicates = 0;
};

/// What one call computes on.
struct Engine {
  Engine(const censtau_execution& execution, const Workload& workload);

  Workers workers;
  censtau_simd simd;
  std::unique_ptr<Backend> backend;
};

struct Device {
  censtau_backend backend;
  int index;
  bool usable;
  std::string description;
};

std::vector<Device> list_devices();

}  // namespace censtau::core
