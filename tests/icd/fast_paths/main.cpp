// Usage: random_scenes FIRST_SEED COUNT. Prints a hash of the bytes of each scene, for test_fast_paths.py.
#include <cstdio>
#include <stdexcept>
#include <string>

#include "icd/fast_paths/scene.hpp"
#include "icd/support/hashing.hpp"

int main(int count, char** arguments) try {
  if (count != 3) throw std::runtime_error("usage: random_scenes FIRST_SEED COUNT");
  const uint32_t first = std::stoul(arguments[1]);
  for (uint32_t seed = first; seed < first + std::stoul(arguments[2]); ++seed) {
    support::print_hash("sampling_" + std::to_string(seed), fast_paths::random_sampling(seed));
    support::print_hash("raster_" + std::to_string(seed), fast_paths::random_raster(seed));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "random_scenes: %s\n", error.what());
  return 1;
}
