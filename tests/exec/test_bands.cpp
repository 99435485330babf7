// When tiles are cut into bands.
#include <catch2/catch_test_macros.hpp>

#include "exec/tile_worker.hpp"

using retriever::exec::bands_per_tile;

TEST_CASE("heavy work in few tiles is cut into bands for every worker") {
  constexpr uint64_t heavy = 1 << 20;
  CHECK(bands_per_tile(1, 2, heavy) == 4);
  CHECK(bands_per_tile(1, 64, heavy) == 8);
  CHECK(bands_per_tile(12, 16, heavy) == 4);
}

TEST_CASE("tiles stay whole where they are many, the work is light, or the worker is alone") {
  CHECK(bands_per_tile(510, 64, UINT64_MAX) == 1);
  CHECK(bands_per_tile(1, 8, 255) == 1);
  CHECK(bands_per_tile(1, 1, UINT64_MAX) == 1);
  CHECK(bands_per_tile(0, 8, 0) == 1);
}
