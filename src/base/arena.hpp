// A bump allocator whose objects all die together.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace retriever {

class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { reset(); }

  void* allocate(size_t size_bytes, size_t alignment);

  template <class T, class... Arguments>
  T* make(Arguments&&... arguments) {
    void* place = allocate(sizeof(T), alignof(T));
    if constexpr (std::is_trivially_destructible_v<T>) {
      return new (place) T(std::forward<Arguments>(arguments)...);
    } else {
      auto* destructor = make<Destructor>();
      T* object = new (place) T(std::forward<Arguments>(arguments)...);
      *destructor = {[](void* target) { static_cast<T*>(target)->~T(); }, object, destructors_};
      destructors_ = destructor;
      return object;
    }
  }

  template <class T>
  std::span<T> copy(std::span<const T> items) {
    static_assert(std::is_trivially_destructible_v<T>);
    T* first = static_cast<T*>(allocate(items.size_bytes(), alignof(T)));
    std::uninitialized_copy(items.begin(), items.end(), first);
    return {first, items.size()};
  }

  // Destroys the objects and keeps the memory for the next ones.
  void reset();
  // Destroys the objects and frees the memory.
  void release();

 private:
  struct Destructor {
    void (*destroy)(void*);
    void* object;
    Destructor* next;
  };
  struct Chunk {
    std::unique_ptr<std::byte[]> bytes;
    size_t size_bytes;
  };

  std::vector<Chunk> chunks_;
  size_t chunks_used_ = 0;
  void* free_ = nullptr;
  size_t free_bytes_ = 0;
  Destructor* destructors_ = nullptr;
};

}  // namespace retriever
