// Commands that take ranges of addresses, and the index at which strips restart.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "icd/support/addresses.hpp"
#include "icd/support/canvas.hpp"

using namespace support;

namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t square_count = 60;

// Each has five vertices: its corners in the order of a strip, and one that would spoil the picture.
std::vector<Vertex> squares() {
  std::vector<Vertex> vertices;
  for (uint32_t square = 0; square < square_count; ++square) {
    const auto left = float(4 * square);
    for (const Floats& place :
         {window(left, 0), window(left, 2), window(left + 2, 0), window(left + 2, 2), window(0, 99)})
      vertices.push_back({place});
  }
  return vertices;
}

Words strips_between(uint32_t restart) {
  Words indices;
  for (uint32_t first = 0; first < 5 * square_count; first += 5)
    indices.insert(indices.end(), {first, first + 1, first + 2, first + 3, restart, restart});
  return indices;
}

std::string draw_squares(const std::function<void(client::Commands&)>& draw, int count = square_count) {
  const Pixels pixels =
      render({{.vertices = squares(),
               .pipeline = {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, .primitive_restart = true},
               .draw = draw}},
             {.device = desktop_device()});
  return first_failing(pixels, [&](int x, int y, const Floats& colour) {
    return (colour[0] == 1) == (y < 2 && x % 4 < 2 && x / 4 < count);
  });
}

}  // namespace

TEST_CASE("strips restart at the chosen index, until an index buffer is bound", "[draws]") {
  need("VK_EXT_primitive_restart_index");
  const uint32_t restart = GENERATE(4U, 149U, 299U, 70'000U);
  const client::Buffer chosen = addressable(strips_between(restart));
  const client::Buffer usual = addressable(strips_between(~0U));
  CHECK(draw_squares([&](client::Commands& commands) {
          commands.bind_indices(chosen, VK_INDEX_TYPE_UINT32);
          DESKTOP_COMMAND(vkCmdSetPrimitiveRestartIndexEXT)(commands, restart);
          commands.draw_indexed(6 * 40);
          commands.draw_indexed(2, 1, 4);
          commands.bind_indices(usual, VK_INDEX_TYPE_UINT32);
          commands.draw_indexed(6 * 20, 1, 6 * 40);
        }) == "");
}

TEST_CASE("a draw takes its vertices, indices and arguments from ranges of addresses", "[draws]") {
  need("VK_KHR_device_address_commands");
  const client::Buffer vertices = addressable(squares());
  const client::Buffer indices = addressable(strips_between(~0U));
  const client::Buffer arguments =
      addressable(std::array<VkDrawIndexedIndirectCommand, 3>{{{6, 1, 54}, {6, 1, 0}, {12, 1, 6}}});
  constexpr VkDeviceSize stride = sizeof(VkDrawIndexedIndirectCommand);
  const auto draw = [&](client::Commands& commands) {
    const VkBindVertexBuffer3InfoKHR vertex_info{VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR,
                                                 nullptr,
                                                 VK_FALSE,
                                                 {address_of(vertices), vertices.size_bytes()}};
    const VkBindIndexBuffer3InfoKHR index_info{VK_STRUCTURE_TYPE_BIND_INDEX_BUFFER_3_INFO_KHR,
                                               nullptr,
                                               {address_of(indices), indices.size_bytes()},
                                               0,
                                               VK_INDEX_TYPE_UINT32};
    const VkDrawIndirect2InfoKHR draw_info{VK_STRUCTURE_TYPE_DRAW_INDIRECT_2_INFO_KHR,
                                           nullptr,
                                           {address_of(arguments) + stride, 2 * stride, stride},
                                           0,
                                           2};
    commands.bind_vertices(0, indices);
    DESKTOP_COMMAND(vkCmdBindVertexBuffers3KHR)(commands, 0, 1, &vertex_info);
    DESKTOP_COMMAND(vkCmdBindIndexBuffer3KHR)(commands, &index_info);
    DESKTOP_COMMAND(vkCmdDrawIndexedIndirect2KHR)(commands, &draw_info);
  };
  CHECK(draw_squares(draw, 3) == "");
}

TEST_CASE("transfers by address keep to their ranges", "[transfers]") {
  need("VK_KHR_device_address_commands");
  const client::Buffer words = addressable(Words(7));
  const auto range = [&](uint64_t first, uint64_t count) {
    return VkDeviceAddressRangeKHR{address_of(words) + 4 * first, 4 * count};
  };
  const Words given{5, 6};
  const VkDeviceAddressRangeKHR filled = range(1, 2);
  const VkDeviceAddressRangeKHR updated = range(3, 1);
  client::run(desktop_device(), [&](client::Commands& commands) {
    DESKTOP_COMMAND(vkCmdFillMemoryKHR)(commands, &filled, 0, 9);
    DESKTOP_COMMAND(vkCmdUpdateMemoryKHR)(commands, &updated, 0, 4, given.data());
    commands.barrier();
    const VkDeviceMemoryCopyKHR copy{VK_STRUCTURE_TYPE_DEVICE_MEMORY_COPY_KHR, nullptr, range(2, 2), 0, range(4, 3)};
    const VkCopyDeviceMemoryInfoKHR info{VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_INFO_KHR, nullptr, 1, &copy};
    DESKTOP_COMMAND(vkCmdCopyMemoryKHR)(commands, &info);
  });
  CHECK(std::ranges::equal(words.as<uint32_t>(), Words{0, 9, 9, 5, 9, 5, 0}));

  client::Commands commands(desktop_device());
  commands.begin();
  DESKTOP_COMMAND(vkCmdUpdateMemoryKHR)(commands, &updated, 0, 8, given.data());
  CHECK(commands.vk.EndCommandBuffer(commands) == VK_ERROR_UNKNOWN);
}
