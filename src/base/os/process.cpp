#include "base/os/process.hpp"

#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "base/os/file.hpp"
#include "base/os/write_signals.hpp"

namespace retriever::os {

int process_id() { return getpid(); }
int thread_id() { return gettid(); }

std::string command_line() { return read_text("/proc/self/cmdline"); }

uint64_t file_size_limit_bytes() {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

const char* const* environment() { return environ; }
bool is_privileged() { return getauxval(AT_SECURE) != 0; }
const char* trusted_variable(const char* name) { return secure_getenv(name); }

void write_to_stderr(std::string_view text) noexcept {
  const WriteSignalsDropped dropped;
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace retriever::os
