#include <catch2/catch_test_macros.hpp>
#include <numeric>

#include "texture/fixture.hpp"
#include "texture/transfer/blit.hpp"
#include "texture/transfer/resolve.hpp"

using namespace retriever;
using namespace retriever::test;
using namespace retriever::texture;
using Bytes = std::vector<uint8_t>;
using Floats = std::vector<float>;

namespace {

constexpr VkImageAspectFlags colour = VK_IMAGE_ASPECT_COLOR_BIT;
constexpr VkImageSubresourceLayers all_layers{colour, 0, 0, VK_REMAINING_ARRAY_LAYERS};

Bytes counting(size_t count) {
  Bytes bytes(count);
  std::iota(bytes.begin(), bytes.end(), 1);
  return bytes;
}

}  // namespace

TEST_CASE("subresources do not overlap, and hold whole quads") {
  const Picture picture({.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .extent = {37, 5, 1}, .levels = 6, .layers = 3});
  uint64_t end = 0;
  for (const VkImageAspectFlags aspect : {VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT}) {
    for (uint32_t index = 0; index < 18; ++index) {
      const VkSubresourceLayout layout = picture.image.subresource_layout({aspect, index / 3, index % 3});
      const VkExtent3D size = picture.image.extent(index / 3);
      CHECK(layout.offset >= end);
      CHECK(layout.rowPitch >= (size.width + size.width % 2) * (aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? 4UL : 1UL));
      CHECK(layout.size >= layout.rowPitch * (size.height + size.height % 2));
      end = layout.offset + layout.size;
    }
  }
  CHECK(end <= picture.image.size_bytes());
}

TEST_CASE("a buffer's rows and pictures may be longer than the region") {
  const Picture picture({.format = VK_FORMAT_R8_UINT, .extent = {3, 2, 1}, .layers = 2});
  copy_memory_to_image(reinterpret_cast<const std::byte*>(counting(32).data()), picture.image,
                       {.bufferOffset = 2,
                        .bufferRowLength = 4,
                        .bufferImageHeight = 3,
                        .imageSubresource = all_layers,
                        .imageOffset = {1, 0, 0},
                        .imageExtent = {2, 2, 1}},
                       nullptr);
  CHECK(picture.download<uint8_t>() == Bytes{0, 3, 4, 0, 7, 8, 0, 15, 16, 0, 19, 20});
}

TEST_CASE("compressed layers copy to the slices of a 3D image, a block to a texel") {
  const Picture source({.format = VK_FORMAT_BC4_UNORM_BLOCK, .extent = {6, 3, 1}, .layers = 2}, counting(32));
  const Picture destination({.format = VK_FORMAT_R32G32_UINT, .extent = {2, 1, 2}});
  copy_image(source.image, destination.image,
             {.srcSubresource = all_layers, .dstSubresource = all_layers, .extent = {6, 3, 2}}, nullptr);
  CHECK(destination.download<uint8_t>() == counting(32));
}

TEST_CASE("a clear shared among workers fills its area and no more") {
  constexpr uint32_t size = 700;
  const Picture picture({.format = VK_FORMAT_R8G8B8_UINT, .extent = {size, size, 1}});
  WorkerPool workers(3);
  clear_surface(picture.image.surface(colour, 0), {.color = {.uint32 = {1, 2, 3}}}, {{1, 2}, {size - 2, size - 3}}, 1,
                &workers);
  Bytes expected(size_t{size} * size * 3);
  for (size_t byte = 0; byte < expected.size(); ++byte) {
    const size_t x = byte / 3 % size;
    const size_t y = byte / 3 / size;
    if (x >= 1 && x < size - 1 && y >= 2 && y < size - 1) expected[byte] = byte % 3 + 1;
  }
  CHECK((picture.download<uint8_t>() == expected));
}

TEST_CASE("a blit scales, mirrors and converts") {
  Device device;
  const Picture source({.format = VK_FORMAT_R8_USCALED, .extent = {40, 1, 1}}, counting(40));
  const Picture destination({.extent = {22, 1, 1}});
  const VkImageBlit2 region{.srcSubresource = all_layers,
                            .srcOffsets = {{0, 0, 0}, {40, 1, 1}},
                            .dstSubresource = all_layers,
                            .dstOffsets = {{21, 0, 0}, {1, 1, 1}}};
  blit_image(device.routines, source.image, destination.image, region, VK_FILTER_LINEAR, nullptr);
  Floats expected(22);
  for (int x = 1; x < 21; ++x) expected[x] = 41.5F - static_cast<float>(2 * x);
  CHECK(destination.download<float>() == expected);
}

TEST_CASE("a resolve combines the samples in its mode, and averages sRGB in linear light") {
  Device device;
  const auto resolved = [&](VkFormat format, VkResolveModeFlagBits mode) {
    const Picture source({.format = format, .extent = {2, 1, 1}, .samples = VK_SAMPLE_COUNT_4_BIT});
    const Picture destination({.format = format, .extent = {2, 1, 1}});
    const Surface samples = source.image.surface(colour, 0);
    const uint8_t values[4][2] = {{0, 9}, {255, 9}, {0, 9}, {255, 9}};
    for (unsigned index = 0; index < 4; ++index)
      std::memcpy(samples.address + index * samples.sample_pitch_bytes, values[index], 2);
    Resolver(device.routines, {samples, destination.image.surface(colour, 0), mode}, 2).run({{0, 0}, {2, 1}}, 0);
    return destination.download<uint8_t>();
  };
  CHECK(resolved(VK_FORMAT_R8_UNORM, VK_RESOLVE_MODE_AVERAGE_BIT) == Bytes{128, 9});
  CHECK(resolved(VK_FORMAT_R8_SRGB, VK_RESOLVE_MODE_AVERAGE_BIT) == Bytes{188, 9});
  CHECK(resolved(VK_FORMAT_R8_UINT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) == Bytes{0, 9});
  CHECK(resolved(VK_FORMAT_R8_UINT, VK_RESOLVE_MODE_MAX_BIT) == Bytes{255, 9});
  CHECK(resolved(VK_FORMAT_R8_SINT, VK_RESOLVE_MODE_MIN_BIT) == Bytes{255, 9});
}
