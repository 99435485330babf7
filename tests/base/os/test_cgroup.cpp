#include <catch2/catch_test_macros.hpp>
#include <map>

#include "base/os/cgroup.hpp"

using namespace retriever::os;

namespace {

GroupLimits limits_of(const std::string& groups, const std::string& mounts, std::map<std::string, std::string> files) {
  files["/proc/self/cgroup"] = groups;
  files["/proc/self/mountinfo"] = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mounts;
  return read_group_limits([&](const std::string& path) { return files[path]; });
}

const std::string unified = "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

}  // namespace

TEST_CASE("a quota is rounded up to whole cores") {
  const auto cores_of = [](const char* text) {
    return limits_of("0::/\n", unified, {{"/sys/fs/cgroup/cpu.max", text}}).cores;
  };
  CHECK(cores_of("150000 100000\n") == 2);
  CHECK(cores_of("20000 100000") == 1);
  for (const char* none : {"max 100000", "-1 100000", "", "5 0", "9223372036854775807 1"})
    CHECK(cores_of(none) == UINT_MAX);
}

TEST_CASE("the tightest limit of a group and its ancestors holds") {
  const GroupLimits limits = limits_of("0::/a/b:c\n", unified,
                                       {{"/sys/fs/cgroup/a/b:c/cpu.max", "300000 100000\n"},
                                        {"/sys/fs/cgroup/a/cpu.max", "800000 100000\n"},
                                        {"/sys/fs/cgroup/a/b:c/memory.max", "max\n"},
                                        {"/sys/fs/cgroup/a/memory.max", "1000000\n"},
                                        {"/sys/fs/cgroup/other/memory.max", "5\n"}});
  CHECK(limits.cores == 3);
  CHECK(limits.memory_bytes == 1'000'000);
}

TEST_CASE("version 1's controllers are found under any name and at any place") {
  for (const std::string names : {"cpu", "cpu,cpuacct", "cpuacct,cpu"}) {
    const std::string padding = "9:name=long:/" + std::string(5000, 'x') + "\n";
    const GroupLimits limits = limits_of(padding + "5:cpuset:/wrong\n4:memory:/m\n3:" + names + ":/job\n0::/\n",
                                         "31 22 0:27 / /sets rw - cgroup cgroup rw,cpuset\n"
                                         "32 22 0:28 / /my\\040groups rw - cgroup cgroup rw," +
                                             names +
                                             "\n"
                                             "33 22 0:29 / /memory rw - cgroup cgroup rw,memory\n",
                                         {{"/my groups/job/cpu.cfs_quota_us", "400000\n"},
                                          {"/my groups/job/cpu.cfs_period_us", "100000\n"},
                                          {"/sets/job/cpu.cfs_quota_us", "100000\n"},
                                          {"/sets/job/cpu.cfs_period_us", "100000\n"},
                                          {"/memory/m/memory.limit_in_bytes", "4096\n"},
                                          {"/memory/memory.limit_in_bytes", "9223372036854771712\n"}});
    CHECK(limits.cores == 4);
    CHECK(limits.memory_bytes == 4096);
  }
}

TEST_CASE("a mount of part of a hierarchy serves only the groups inside it") {
  const std::string mounts =
      "31 22 0:26 /docker/a /neighbour rw - cgroup2 cgroup2 rw\n32 22 0:26 /docker/ab /own rw - cgroup2 cgroup2 rw\n";
  const GroupLimits limits = limits_of(
      "0::/docker/ab/inner\n", mounts,
      {{"/own/inner/cpu.max", "200000 100000"}, {"/own/memory.max", "8192"}, {"/neighbour/memory.max", "4096"}});
  CHECK(limits.cores == 2);
  CHECK(limits.memory_bytes == 8192);
}

TEST_CASE("without a mount the usual folders are read, and nonsense limits nothing") {
  CHECK(limits_of("0::/job\n", "", {{"/sys/fs/cgroup/job/memory.max", "4096"}}).memory_bytes == 4096);
  for (const char* text : {"", "\n", "::", "0::", "0::job", " - cgroup2 ", "1 2 3 \\ \\04 6 - cgroup2 a b"}) {
    const GroupLimits limits = limits_of(text, text, {});
    CHECK((limits.cores == UINT_MAX && limits.memory_bytes == UINT64_MAX));
  }
}

TEST_CASE("free memory is the least that the machine or a group has left, with its idle cache") {
  std::map<std::string, std::string> files{{"/proc/self/cgroup", "0::/job\n"},
                                           {"/proc/self/mountinfo", unified},
                                           {"/sys/fs/cgroup/job/memory.max", "max\n"},
                                           {"/proc/meminfo", "MemFree:  1 kB\nMemAvailable:    100 kB\n"}};
  const auto free_bytes = [&] { return read_free_memory_bytes([&](const std::string& path) { return files[path]; }); };
  CHECK(free_bytes() == 102'400);
  files["/sys/fs/cgroup/job/memory.max"] = "50000\n";
  files["/sys/fs/cgroup/job/memory.current"] = "30000\n";
  files["/sys/fs/cgroup/job/memory.stat"] = "active_file 7\ninactive_file 4000\n";
  CHECK(free_bytes() == 24'000);
  files["/sys/fs/cgroup/job/memory.current"] = "60000\n";
  CHECK(free_bytes() == 0);
}
