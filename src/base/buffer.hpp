// A growing array of plain objects that leaves new ones uninitialised, and grows without copying where it can.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>
#include <type_traits>

namespace retriever {

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignof(std::max_align_t));

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(items_); }

  T* data() const { return items_; }
  size_t size() const { return size_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }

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
    const size_t capacity = std::max(needed, capacity_ * 2);
    void* const moved = std::realloc(items_, capacity * sizeof(T));
    if (!moved) throw std::bad_alloc();
    items_ = static_cast<T*>(moved);
    capacity_ = capacity;
  }

  T* items_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace retriever
