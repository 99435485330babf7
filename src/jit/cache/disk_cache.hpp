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

}  // namespace retriever::jit
