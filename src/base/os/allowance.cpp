#include "base/os/allowance.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdio>

#include "base/align.hpp"
#include "base/os/file.hpp"

namespace retriever::os {
namespace {

// The path after `marker` in /proc/self/cgroup.
std::string own_cgroup(const std::string& groups, std::string_view marker) {
  const size_t found = groups.find(marker);
  if (found == std::string::npos) return "";
  const size_t start = found + marker.size();
  return groups.substr(start, groups.find('\n', start) - start);
}

// A quota on any ancestor of the process's cgroup binds it too.
template <class ReadQuota>
unsigned limit_by_ancestors(unsigned cores, std::string path, ReadQuota read_quota) {
  for (;;) {
    cores = std::min(cores, cores_of_quota(read_quota(path)).value_or(cores));
    const size_t slash = path.rfind('/');
    if (slash == std::string::npos) return cores;
    path.resize(slash);
  }
}

unsigned cores_by_affinity() {
  cpu_set_t sets[8];  // 8,192 cores.
  return sched_getaffinity(0, sizeof sets, sets) == 0 ? CPU_COUNT_S(sizeof sets, sets) : 1;
}

}  // namespace

std::optional<unsigned> cores_of_quota(std::string_view text) {
  long long quota = 0;
  long long period = 0;
  if (std::sscanf(std::string(text).c_str(), "%lld %lld", &quota, &period) != 2 || quota <= 0 || period <= 0) return {};
  return static_cast<unsigned>(std::min(divide_up(quota, period), 1LL << 20));
}

unsigned usable_cores() {
  const std::string groups = read_text("/proc/self/cgroup");
  unsigned cores = limit_by_ancestors(cores_by_affinity(), own_cgroup(groups, "0::"), [](const std::string& path) {
    return read_text("/sys/fs/cgroup" + path + "/cpu.max");
  });
  cores = limit_by_ancestors(cores, own_cgroup(groups, ":cpu,cpuacct:"), [](const std::string& path) {
    const std::string folder = "/sys/fs/cgroup/cpu" + path;
    return read_text(folder + "/cpu.cfs_quota_us") + read_text(folder + "/cpu.cfs_period_us");
  });
  return std::max(cores, 1U);
}

}  // namespace retriever::os
