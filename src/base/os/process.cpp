#include "base/os/process.hpp"

#include <sys/auxv.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "base/os/write_signals.hpp"

namespace retriever::os {

int process_id() { return getpid(); }
int thread_id() { return gettid(); }

const char* const* environment() { return environ; }
bool is_privileged() { return getauxval(AT_SECURE) != 0; }
const char* trusted_variable(const char* name) { return secure_getenv(name); }

void write_to_stderr(std::string_view text) noexcept {
  const WriteSignalsDropped dropped;
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace retriever::os
