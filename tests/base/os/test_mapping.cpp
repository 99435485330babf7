#include <catch2/catch_test_macros.hpp>

#include "base/buffer.hpp"
#include "base/os/file.hpp"
#include "base/os/mapping.hpp"

using namespace retriever::os;

TEST_CASE("new pages hold zeros, and whole huge pages are aligned") {
  for (const size_t size_bytes : {size_t{1}, page_bytes() + 1, 2 * huge_page_bytes, 3 * huge_page_bytes + 1}) {
    const Mapping pages = Mapping::zeroed(size_bytes);
    REQUIRE(pages.size() == size_bytes);
    CHECK((pages.bytes().front() | pages.bytes().back()) == std::byte{0});
    const size_t alignment = size_bytes % huge_page_bytes == 0 ? huge_page_bytes : page_bytes();
    CHECK(reinterpret_cast<uintptr_t>(pages.data()) % alignment == 0);
  }
}

TEST_CASE("a size that cannot be mapped gives an empty mapping") {
  for (const size_t size_bytes : {size_t{0}, SIZE_MAX, SIZE_MAX - huge_page_bytes + 1})
    CHECK(!Mapping::zeroed(size_bytes));
}

TEST_CASE("two mappings of a file in memory share their bytes") {
  const File file = File::in_memory("test", 100);
  const Mapping first = Mapping::shared(file, 100);
  const Mapping second = Mapping::shared(file, 100);
  first.data()[99] = std::byte{7};
  CHECK(second.data()[99] == std::byte{7});
}

TEST_CASE("a buffer keeps its items while it grows into huge pages") {
  retriever::Buffer<uint32_t> buffer;
  constexpr uint32_t step = 1000;
  for (uint32_t index = 0; index < 3000; ++index) *buffer.append(step) = index;
  uint32_t right = 0;
  for (uint32_t index = 0; index < 3000; ++index) right += buffer.data()[size_t{index} * step] == index;
  CHECK(right == 3000);
}
