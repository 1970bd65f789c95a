#include "core/support/control_group.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

// Windows has no such groups, nor colons in its paths.
#ifndef _WIN32
namespace censtau::core {
namespace {

GroupCaps caps_of_files(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = testing::TempDir() + "groups" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  const GroupCaps caps = read_group_caps((root / "membership").string(), root.string());
  std::filesystem::remove_all(root);
  return caps;
}

TEST(ControlGroups, TakeTheLeastCapsUpAPathWithColons) {
  const GroupCaps caps = caps_of_files({{"membership", "0::/pods/a.slice:cri-containerd:7f\n"},
                                        {"pods/a.slice:cri-containerd:7f/memory.max", "1000000\n"},
                                        {"pods/a.slice:cri-containerd:7f/cpu.max", "max 100000\n"},
                                        {"pods/memory.max", "3000000\n"},
                                        {"pods/cpu.max", "150000 100000\n"}});
  EXPECT_EQ(caps.bytes, 1e6);
  EXPECT_EQ(caps.cores, 1.5);
}

TEST(ControlGroups, ReadTheOlderLayoutToo) {
  const GroupCaps caps =
      caps_of_files({{"membership", "5:cpuset:/x\n4:cpu,cpuacct:/a:b\n3:memory:/a:b\n"},
                     {"memory/a:b/memory.limit_in_bytes", "2000000\n"},
                     {"cpu/a:b/cpu.cfs_quota_us", "200000\n"},
                     {"cpu/a:b/cpu.cfs_period_us", "50000\n"},
                     {"cpu/x/cpu.cfs_quota_us", "50000\n"},
                     {"cpu/x/cpu.cfs_period_us", "50000\n"},
                     {"cpu/cpu.cfs_quota_us", "-1\n"},
                     {"cpu/cpu.cfs_period_us", "100000\n"}});
  EXPECT_EQ(caps.bytes, 2e6);
  EXPECT_EQ(caps.cores, 4);
}

TEST(ControlGroups, CapNothingWhereThereAreNone) {
  const GroupCaps caps = caps_of_files({{"membership", "0::/\n"}, {"memory.max", "max\n"}});
  EXPECT_TRUE(std::isinf(caps.bytes) && std::isinf(caps.cores));
}

}  // namespace
}  // namespace censtau::core
#endif
