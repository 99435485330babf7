// A growing array of plain objects that leaves new ones uninitialised. It starts on a page.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "base/os/mapping.hpp"

namespace retriever {

// Keeps the used part.
void grow_pages(os::Mapping& pages, size_t used_bytes, size_t new_bytes);

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  T* data() const { return reinterpret_cast<T*>(pages_.data()); }
  size_t size() const { return size_; }
  T* begin() const { return data(); }
  T* end() const { return data() + size_; }

  // Makes room for `count` more and returns end(). Pointers into the buffer are void after this.
  T* room_for(size_t count) {
    if (capacity_ - size_ < count) grow(size_ + count);
    return end();
  }
  T* append(size_t count) {
    T* const first = room_for(count);
    size_ += count;
    return first;
  }
  // Within the room that has been made.
  void set_size(size_t size) { size_ = size; }

 private:
  [[gnu::noinline]] void grow(size_t needed) {
    const size_t capacity = std::max({needed, capacity_ * 2, 65536 / sizeof(T)});
    grow_pages(pages_, size_ * sizeof(T), capacity * sizeof(T));
    capacity_ = capacity;
  }

  os::Mapping pages_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace retriever
