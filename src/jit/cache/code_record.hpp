// The stored form of compiled code, on disk and in a VkPipelineCache: see docs/caching.md.
#pragma once

#include <optional>
#include <span>

#include "base/hash.hpp"
#include "jit/back_end.hpp"

namespace retriever::jit {

struct CodeRecord {
  Hash key;  // Of the build, the target and the function.
  Code code;
};

void append_record(const CodeRecord& record, std::vector<std::byte>& bytes);

// Takes one record off the front of any bytes. Nothing when it is cut short, damaged or of another version.
std::optional<CodeRecord> take_record(std::span<const std::byte>& bytes);

}  // namespace retriever::jit
