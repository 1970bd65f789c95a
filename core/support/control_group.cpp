#include "core/support/control_group.hpp"

#include <algorithm>
#include <fstream>

namespace censtau::core {
namespace {

/// Reads a cap, which is infinite if the file is absent or says that there is none ("max" or -1).
double cap_in(std::istream&& file) {
  double cap = 0;
  return file >> cap && cap >= 0 ? cap : std::numeric_limits<double>::infinity();
}

/// A quota is the processor time allowed in each period, so their ratio is a number of cores.
double cores_for(double quota, double period) {
  return period > 0 && period < std::numeric_limits<double>::infinity()
             ? quota / period
             : std::numeric_limits<double>::infinity();
}

void lower_caps(GroupCaps& caps, const std::string& controllers, const std::string& mount,
                const std::string& path) {
  const auto cap = [&](const char* folder, const char* file) {
    return cap_in(std::ifstream(mount + folder + path + file));
  };
  const auto controls = [&](const char* name) {
    return ("," + controllers + ",").find(name) != std::string::npos;
  };
  if (controllers.empty()) {
    std::ifstream cpu(mount + path + "/cpu.max");
    double quota = 0;
    double period = 0;
    if (cpu >> quota >> period) caps.cores = std::min(caps.cores, cores_for(quota, period));
    caps.bytes = std::min(caps.bytes, cap("", "/memory.max"));
  }
  if (controls(",memory,"))
    caps.bytes = std::min(caps.bytes, cap("/memory", "/memory.limit_in_bytes"));
  if (controls(",cpu,"))
    caps.cores = std::min(
        caps.cores, cores_for(cap("/cpu", "/cpu.cfs_quota_us"), cap("/cpu", "/cpu.cfs_period_us")));
}

}  // namespace

GroupCaps read_group_caps(const std::string& membership, const std::string& mount) {
  GroupCaps caps;
  std::ifstream groups(membership);
  // A line is number:controllers:path, and the path may hold colons of its own.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    for (path += '/'; path.starts_with('/');) {
      path.erase(path.rfind('/'));
      lower_caps(caps, controllers, mount, path);
    }
  }
  return caps;
}

}  // namespace censtau::core
