// What the process is, and what it was started with.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace retriever::os {

int process_id();
// No other running thread of any process has it.
int thread_id();

// The program and its arguments, each followed by a zero byte. Empty where it cannot be known.
std::string command_line();
// That of `ulimit -f`.
uint64_t file_size_limit_bytes();

// NAME=VALUE entries, up to a null.
const char* const* environment();
// Whether it has more rights than its user, as a set-user-ID program has.
bool is_privileged();
// Null when it is not set, and in a privileged process.
const char* trusted_variable(const char* name);

// In one piece, so that threads do not interleave. A failure raises no signal.
void write_to_stderr(std::string_view text) noexcept;

}  // namespace retriever::os
