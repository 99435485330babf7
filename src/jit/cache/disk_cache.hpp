// Compiled code in files, shared by a user's processes. Whatever goes wrong costs only time: see docs/caching.md.
#pragma once

#include <string>

#include "jit/cache/code_record.hpp"

namespace retriever::jit {

// Any number of threads and processes may use one folder at once.
class DiskCache {
 public:
  static constexpr uint64_t default_limit_bytes = uint64_t{128} << 20;

  // An empty folder name turns the cache off. Nothing is made until there is something to store.
  explicit DiskCache(std::string folder, uint64_t limit_bytes = default_limit_bytes);

  std::optional<Code> load(const Hash& key) const;
  void store(const CodeRecord& record) const;

 private:
  std::string folder_;
  uint64_t shelf_limit_bytes_;
};

// Why some of that cache is neither read nor written, as in "PATH belongs to another user". Nothing when all of it is
// used, and when there is none yet. It changes nothing on disk.
std::optional<std::string> why_cache_is_ignored(const std::string& folder);

}  // namespace retriever::jit
