// Which files a trace may be written to, and under which names. The `retriever` command shares these rules.
#pragma once

#include <algorithm>
#include <string>

#include "base/os/file.hpp"

namespace retriever::debug {

constexpr std::string_view trace_header = "{\"type\":\"retriever-trace\",\"version\":1}\n";

// trace.jsonl becomes trace.TAG.jsonl.
inline std::string tagged_trace_path(std::string path, const std::string& tag) {
  if (tag.empty()) return path;
  const size_t name_start = path.rfind('/') + 1;
  const size_t dot = path.rfind('.');
  const bool has_suffix = dot != std::string::npos && dot > name_start;
  return path.insert(has_suffix ? dot : path.size(), "." + tag);
}

// Whether a regular file is empty, or a trace of any version. Anything else is the user's, and must be kept.
inline bool holds_only_a_trace(const std::string& path, uint64_t size_bytes) {
  std::string start(std::min<uint64_t>(size_bytes, 2 * trace_header.size()), '\0');
  if (!start.empty() && !os::File(path, os::Access::read).read_all(std::as_writable_bytes(std::span(start))))
    return false;
  const size_t brace = start.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  return trace_header.starts_with(start) || (start[brace] == '{' && start.find("\"retriever-trace\"") != start.npos);
}

}  // namespace retriever::debug
