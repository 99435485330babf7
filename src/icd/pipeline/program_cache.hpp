// A device's translated shaders and programs, by content, so that pipelines with equal shaders share their routines.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "base/hash.hpp"

namespace retriever::ir {
struct Shader;
}
namespace retriever::exec {
class ComputeProgram;
class GraphicsProgram;
}  // namespace retriever::exec

namespace retriever::icd {

// Finds what is still in use, and the last few that were added. Any thread may use it.
template <class T>
class ContentCache {
 public:
  std::shared_ptr<const T> find(const Hash& key) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : found->second.lock();
  }

  // `make` runs without the lock, so two threads may both make the same thing.
  template <class Make>
  std::shared_ptr<const T> find_or_make(const Hash& key, const Make& make) {
    if (auto found = find(key)) return found;
    std::shared_ptr<const T> made = make();
    std::shared_ptr<const T> evicted;
    const std::lock_guard lock(mutex_);
    if (entries_.size() >= sweep_size_) {
      std::erase_if(entries_, [](const auto& entry) { return entry.second.expired(); });
      sweep_size_ = 2 * entries_.size() + recent_.size();
    }
    entries_[key] = made;
    evicted = std::exchange(recent_[added_++ % recent_.size()], made);
    return made;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<Hash, std::weak_ptr<const T>, Hash::Hasher> entries_;
  std::array<std::shared_ptr<const T>, 32> recent_;
  size_t added_ = 0;
  size_t sweep_size_ = 0;
};

struct ProgramCache {
  ContentCache<ir::Shader> shaders;
  ContentCache<exec::GraphicsProgram> graphics;
  ContentCache<exec::ComputeProgram> compute;
};

}  // namespace retriever::icd
