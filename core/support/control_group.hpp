// What a container lets this process use.
#pragma once

#include <limits>
#include <string>

namespace censtau::core {

struct GroupCaps {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();
};

/// The least of the caps of the process's control group and of each group above it.
GroupCaps read_group_caps(const std::string& membership = "/proc/self/cgroup",
                          const std::string& mount = "/sys/fs/cgroup");

}  // namespace censtau::core
