#include "core/abi/guard.hpp"
#include "core/backend/engine.hpp"
#include "core/support/workers.hpp"

using namespace censtau::core;

censtau_status censtau_device_count(size_t* count) {
  return guarded([&] { required(count, "count") = list_devices().size(); });
}

censtau_status censtau_device_get(size_t position, censtau_device* device) {
  return guarded([&] {
    const std::vector<Device> devices = list_devices();
    require_argument(position < devices.size(), "there is no device at that position");
    censtau_device info{};
    info.backend = devices[position].backend;
    info.index = devices[position].index;
    info.usable = devices[position].usable ? 1 : 0;
    devices[position].description.copy(info.description, sizeof info.description - 1);
    write_sized(device, info, "device");
  });
}

int32_t censtau_default_threads() {
  int32_t cores = 1;
  guarded([&] { cores = available_cores(); });
  return cores;
}
