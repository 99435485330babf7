#include "base/hash.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace retriever {

Hash hash_bytes(const void* bytes, size_t size_bytes, Hash earlier) {
  XXH128_hash_t hash = XXH3_128bits(bytes, size_bytes);
  if (earlier != Hash{}) {
    const uint64_t both[] = {earlier.low, earlier.high, hash.low64, hash.high64};
    hash = XXH3_128bits(both, sizeof both);
  }
  return {hash.low64, hash.high64};
}

}  // namespace retriever
