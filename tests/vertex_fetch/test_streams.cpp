#include <catch2/catch_test_macros.hpp>
#include <random>

#include "vertex_fetch/bindings.hpp"

using namespace retriever;
using namespace retriever::vertex_fetch;

TEST_CASE("the multiply and shifts divide exactly, and give 0 for divisor 0") {
  std::mt19937 random(1);
  std::vector<uint32_t> divisors{0, 1, 2, 3, 7, 641, 0x7FFFFFFF, 0x80000000, 0x80000001, 0xFFFFFFFE, 0xFFFFFFFF};
  for (unsigned n = 0; n < 20000; ++n) divisors.push_back(static_cast<uint32_t>(random()) >> n % 32);
  unsigned wrong = 0;
  for (const uint32_t divisor : divisors) {
    const uint32_t last_multiple = divisor == 0 ? 0 : ~0U / divisor * divisor;
    for (const uint32_t dividend :
         {0U, divisor - 1, divisor, last_multiple - 1, last_multiple, ~0U, static_cast<uint32_t>(random())}) {
      wrong += Divisor(divisor).divide(dividend) != (divisor == 0 ? 0 : dividend / divisor);
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("a batch is in bounds only while its last attribute ends inside the range") {
  VertexLayout layout{.instance_rate_bindings = 1 << 5};
  layout.attributes[0] = {VK_FORMAT_R32G32B32_SFLOAT, 2, 0};
  layout.attributes[1] = {VK_FORMAT_R8_UINT, 5, 3};
  VertexBuffers buffers;
  buffers.bindings[2] = {.size_bytes = 44, .stride_bytes = 16};
  buffers.bindings[5] = {.size_bytes = 16, .stride_bytes = 4, .divisor = 3};
  Arena arena;
  const auto bindings = BindingUse(layout).bind(buffers, arena);
  CHECK(is_in_bounds(bindings, 2, 1, 8));
  CHECK(!is_in_bounds(bindings, 3, 1, 8));
  CHECK(!is_in_bounds(bindings, 2, 1, 9));
  CHECK(!is_in_bounds(bindings, 2, 0xFFFFFFFF, 3));

  buffers.bindings[2].size_bytes = uint64_t{1} << 40;
  CHECK(!is_in_bounds(BindingUse(layout).bind(buffers, arena), 1U << 28, 0, 0));
}
