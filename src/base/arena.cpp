#include "base/arena.hpp"

#include <algorithm>

namespace retriever {

void* Arena::allocate(size_t size_bytes, size_t alignment) {
  while (!free_ || !std::align(alignment, size_bytes, free_, free_bytes_)) {
    if (chunks_used_ == chunks_.size()) {
      const size_t grown = size_t{4096} << std::min<size_t>(chunks_.size(), 8);
      const size_t chunk_bytes = std::max(grown, size_bytes + alignment);
      chunks_.push_back({std::make_unique_for_overwrite<std::byte[]>(chunk_bytes), chunk_bytes});
    }
    free_ = chunks_[chunks_used_].bytes.get();
    free_bytes_ = chunks_[chunks_used_++].size_bytes;
  }
  void* place = free_;
  free_ = static_cast<std::byte*>(free_) + size_bytes;
  free_bytes_ -= size_bytes;
  return place;
}

void Arena::reset() {
  for (; destructors_; destructors_ = destructors_->next) destructors_->destroy(destructors_->object);
  chunks_used_ = 0;
  free_ = nullptr;
  free_bytes_ = 0;
}

void Arena::release() {
  reset();
  chunks_.clear();
}

}  // namespace retriever
