// 128-bit content hashes: the keys of every cache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace retriever {

struct Hash {
  uint64_t low = 0;
  uint64_t high = 0;

  bool operator==(const Hash&) const = default;

  struct Hasher {
    size_t operator()(const Hash& hash) const { return hash.low; }
  };
};

// `earlier` chains several pieces into one hash.
Hash hash_bytes(const void* bytes, size_t size_bytes, Hash earlier = {});

template <class T>
Hash hash_object(const T& object, Hash earlier = {}) {
  static_assert(std::has_unique_object_representations_v<T>, "padding would make equal objects hash differently");
  return hash_bytes(&object, sizeof object, earlier);
}

}  // namespace retriever
