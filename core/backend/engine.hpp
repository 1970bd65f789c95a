#pragma once

#include <censtau/censtau.h>

#include <memory>
#include <string>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// The threads, instruction set and backend that one call of the library computes on.
struct Engine {
  explicit Engine(const censtau_execution& execution);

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
