#include "base/os/allowance.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>

#include "base/os/cgroup.hpp"
#include "base/os/folder.hpp"
#include "base/os/mapping.hpp"
#include "base/os/process.hpp"

namespace retriever::os {
namespace {

struct Cores {
  cpu_set_t sets[8] = {};  // 8,192 cores.

  // Thread 0 is the calling one.
  Cores& add_those_of(int thread) {
    Cores more;
    if (sched_getaffinity(thread, sizeof sets, more.sets) == 0) CPU_OR_S(sizeof sets, sets, sets, more.sets);
    return *this;
  }
  unsigned count() const { return CPU_COUNT_S(sizeof sets, sets); }
};

const Cores cores_at_load = Cores().add_those_of(0).add_those_of(process_id());

// Linux keeps an affinity only for each thread. The process's is taken to be what any of its threads has, or had when
// the driver was loaded: `taskset` narrows all of those, and a thread that pins itself only its own.
const Cores& process_cores() {
  static const Cores all = [] {
    Cores cores = cores_at_load;
    try {
      for (const std::string& thread : Folder("/proc/self/task").names()) cores.add_those_of(std::atoi(thread.c_str()));
    } catch (const std::bad_alloc&) {
      return cores_at_load;
    }
    return cores;
  }();
  return all;
}

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits([](const std::string& path) { return read_text(path); });
  return limits;
}

}  // namespace

unsigned usable_cores() { return std::max(std::min(process_cores().count(), group_limits().cores), 1U); }

uint64_t usable_memory_bytes() { return std::min(physical_memory_bytes(), group_limits().memory_bytes); }

uint64_t free_memory_bytes() {
  return read_free_memory_bytes([](const std::string& path) { return read_text(path); });
}

// Some sandboxes end a process that sets an affinity, so it is set only where it differs.
void allow_all_cores(std::thread& started) {
  const Cores& all = process_cores();
  if (CPU_EQUAL_S(sizeof all.sets, all.sets, Cores().add_those_of(0).sets)) return;
  pthread_setaffinity_np(started.native_handle(), sizeof all.sets, all.sets);
}

}  // namespace retriever::os
