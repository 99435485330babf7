// Finds the file that this process traces to, without replacing a user's file or another process's trace.
#pragma once

#include <string>

#include "base/os/file.hpp"

namespace retriever::debug {

struct TraceOutput {
  std::string path;
  os::File file{-1};       // It holds the header, and writes go to its end. Closed after a failure, which gets a line.
  bool is_stream = false;  // A pipe or a device: it has one name, and nothing can be taken back.
};

// For a process that creates a device. A stream stays open. A file is left with the header alone and closed, so that a
// process which never draws, such as an X server, takes no name from one that does.
TraceOutput begin_trace_output();
// For a process that draws.
TraceOutput claim_trace_output();

void report_trace(const std::string& path, const std::string& news);

}  // namespace retriever::debug
