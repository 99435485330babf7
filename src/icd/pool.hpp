// The objects that a descriptor pool or a command pool has handed out, which die with it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "icd/object.hpp"

namespace retriever::icd {

// T has a member `index_in_pool`.
template <class T>
class Pool {
 public:
  using Handle = typename T::Handle;

  explicit Pool(const Allocator& allocator) : allocator_(allocator) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() { clear(); }

  // Fills the handles with make(allocator, index). After a failure they are all null, and nothing is left allocated.
  template <class Make>
  void allocate(std::span<Handle> handles, const Make& make) {
    std::ranges::fill(handles, nullptr);
    try {
      const size_t needed = members_.size() + handles.size();
      if (needed > members_.capacity()) members_.reserve(2 * needed);
      for (size_t index = 0; index < handles.size(); ++index) {
        T* member = make(allocator_, index);
        member->index_in_pool = members_.size();
        members_.push_back(member);
        handles[index] = member->handle();
      }
    } catch (...) {
      free(handles);
      std::ranges::fill(handles, nullptr);
      throw;
    }
  }

  void free(std::span<const Handle> handles) {
    for (Handle handle : handles) {
      T* member = T::from(handle);
      if (!member) continue;
      members_.back()->index_in_pool = member->index_in_pool;
      members_[member->index_in_pool] = members_.back();
      members_.pop_back();
      allocator_.destroy(member);
    }
  }

  void clear() {
    for (T* member : members_) allocator_.destroy(member);
    members_.clear();
  }

  std::span<T* const> members() const { return members_; }

 private:
  const Allocator allocator_;
  std::vector<T*> members_;
};

}  // namespace retriever::icd
