// Indirect copies, the slices of 3D images, and resolves with a mode.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "client/descriptors.hpp"
#include "icd/support/addresses.hpp"
#include "screen.vert.h"
#include "slices.comp.h"

using namespace support;

namespace {

using Words = std::vector<uint32_t>;

const client::Device& gpu() { return desktop_device(); }

// Of R32_UINT, one texel wide and high.
struct Volume {
  explicit Volume(const Words& slices) : contents(client::Buffer::of(gpu(), slices)) {
    const client::Api& vk = gpu().vk;
    constexpr VkImageUsageFlags usage =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
    const VkBufferImageCopy copy{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 1, uint32_t(slices.size())}};
    image = gpu().create(vk.CreateImage, vk.DestroyImage,
                         {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, nullptr, 0, VK_IMAGE_TYPE_3D, VK_FORMAT_R32_UINT,
                          copy.imageExtent, 1, 1, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_TILING_OPTIMAL, usage});
    VkMemoryRequirements needs{};
    vk.GetImageMemoryRequirements(gpu(), image, &needs);
    memory = gpu().allocate(needs, 0);
    client::check(vk.BindImageMemory(gpu(), image, memory, 0));
    client::run(gpu(), [&](client::Commands& commands) {
      vk.CmdCopyBufferToImage(commands, contents, image, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
    });
  }

  client::Buffer contents;
  client::Owned<VkDeviceMemory> memory;
  client::Owned<VkImage> image;
};

}  // namespace

TEST_CASE("indirect copies read their commands when they run", "[transfers]") {
  need("VK_KHR_copy_memory_indirect");
  using Copy = VkCopyMemoryIndirectCommandKHR;
  const client::Buffer from = addressable(Words{1, 2, 3, 4});
  const client::Buffer to = addressable(Words(4));
  const client::Buffer copies = addressable(std::array<Copy, 3>{});
  const client::Image image(gpu(), {2, 2, VK_FORMAT_R32_UINT});
  image.write(std::as_bytes(std::span<const uint32_t>(Words(4))));
  const VkImageSubresourceLayers layers{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
  const client::Buffer regions = addressable(
      std::array{VkCopyMemoryToImageIndirectCommandKHR{address_of(from), 3, 0, layers, {1, 0, 0}, {1, 2, 1}}});
  client::run(gpu(), [&](client::Commands& commands) {
    const VkCopyMemoryIndirectInfoKHR plain{VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,         nullptr, 0, 0, 2,
                                            {address_of(copies), 3 * sizeof(Copy), 2 * sizeof(Copy)}};
    DESKTOP_COMMAND(vkCmdCopyMemoryIndirectKHR)(commands, &plain);
    const VkCopyMemoryToImageIndirectInfoKHR texels{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
                                                    nullptr,
                                                    0,
                                                    1,
                                                    {address_of(regions), regions.size_bytes(), regions.size_bytes()},
                                                    image,
                                                    VK_IMAGE_LAYOUT_GENERAL,
                                                    &layers};
    DESKTOP_COMMAND(vkCmdCopyMemoryToImageIndirectKHR)(commands, &texels);
    copies.as<Copy>()[0] = {address_of(from) + 8, address_of(to), 8};
    copies.as<Copy>()[2] = {address_of(from), address_of(to) + 12, 4};
  });
  CHECK(std::ranges::equal(to.as<uint32_t>(), Words{3, 4, 0, 1}));
  CHECK(image.read<uint32_t>() == Words{0, 1, 0, 4});
}

TEST_CASE("indirect copies that leave their range fail the recording", "[transfers]") {
  need("VK_KHR_copy_memory_indirect");
  const client::Buffer copies = addressable(std::array<VkCopyMemoryIndirectCommandKHR, 1>{});
  client::Commands commands(gpu());
  commands.begin();
  const VkCopyMemoryIndirectInfoKHR info{VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,
                                         nullptr,
                                         0,
                                         0,
                                         3,
                                         {address_of(copies), copies.size_bytes(), uint64_t{1} << 63}};
  DESKTOP_COMMAND(vkCmdCopyMemoryIndirectKHR)(commands, &info);
  CHECK(gpu().vk.EndCommandBuffer(commands) == VK_ERROR_UNKNOWN);
}

TEST_CASE("a blit takes each slice of a 3D image to its own layer", "[transfers]") {
  need("VK_KHR_maintenance8");
  const Volume volume({5, 6, 7, 8});
  const client::Image layers(gpu(), {.format = VK_FORMAT_R32_UINT, .layers = 3});
  client::run(gpu(), [&](client::Commands& commands) {
    constexpr VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    const VkImageBlit blit{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                           {{0, 0, 1}, {1, 1, 4}},
                           {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 3},
                           {{}, {1, 1, 1}}};
    gpu().vk.CmdBlitImage(commands, volume.image, general, layers, general, 1, &blit, VK_FILTER_NEAREST);
  });
  CHECK(layers.read<uint32_t>() == Words{6, 7, 8});
}

TEST_CASE("a resolve command takes a mode for depth and another for stencil", "[transfers]") {
  need("VK_KHR_maintenance10");
  constexpr VkFormat format = VK_FORMAT_D32_SFLOAT_S8_UINT;
  const bool takes_least = GENERATE(false, true);
  const client::Image samples(gpu(), {.format = format, .samples = VK_SAMPLE_COUNT_8_BIT});
  const client::Image resolved(gpu(), {.format = format});
  // Sample 5 gets depth 0 and stencil 9. The others keep 1 and 2.
  const VkSampleMask mask = 1 << 5;
  const auto pipeline = client::Pipeline::graphics(
      gpu(), {.vertex = shaders::screen_vert,
              .color_formats = {},
              .depth_format = format,
              .samples = VK_SAMPLE_COUNT_8_BIT,
              .edit = [&](client::GraphicsState& state) {
                state.rasterization.rasterizerDiscardEnable = VK_FALSE;
                state.multisample.pSampleMask = &mask;
                state.depth_stencil.stencilTestEnable = VK_TRUE;
                state.depth_stencil.front = state.depth_stencil.back = {
                    VK_STENCIL_OP_KEEP, VK_STENCIL_OP_REPLACE, VK_STENCIL_OP_KEEP, VK_COMPARE_OP_ALWAYS, 0xFF, 0xFF, 9};
              }});
  client::run(gpu(), [&](client::Commands& commands) {
    commands.begin_rendering({.depth = &samples, .clear_depth = {1, 2}});
    commands.bind(pipeline);
    commands.draw(3);
    DESKTOP_COMMAND(vkCmdEndRendering2KHR)(commands, nullptr);
    commands.barrier();
    const VkResolveImageModeInfoKHR modes{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR, nullptr, 0,
                                          takes_least ? VK_RESOLVE_MODE_MIN_BIT : VK_RESOLVE_MODE_AVERAGE_BIT,
                                          takes_least ? VK_RESOLVE_MODE_MIN_BIT : VK_RESOLVE_MODE_MAX_BIT};
    const VkImageSubresourceLayers both{samples.aspects(), 0, 0, 1};
    const VkImageResolve2 region{VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, both, {}, both, {}, {1, 1, 1}};
    const VkResolveImageInfo2 info{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                   &modes,
                                   samples,
                                   VK_IMAGE_LAYOUT_GENERAL,
                                   resolved,
                                   VK_IMAGE_LAYOUT_GENERAL,
                                   1,
                                   &region};
    DESKTOP_COMMAND(vkCmdResolveImage2KHR)(commands, &info);
  });
  CHECK(resolved.read<float>()[0] == (takes_least ? 0 : 0.875F));
  CHECK(resolved.read<uint8_t>(VK_IMAGE_ASPECT_STENCIL_BIT)[0] == (takes_least ? 2 : 9));
}

TEST_CASE("a sliced view shows a shader its slices alone", "[transfers]") {
  need("VK_EXT_image_sliced_view_of_3d");
  const Volume volume({5, 6, 7, 8});
  const uint32_t count = GENERATE(2U, VK_REMAINING_3D_SLICES_EXT);
  const VkImageViewSlicedCreateInfoEXT sliced{VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, 1, count};
  const auto view = gpu().create(gpu().vk.CreateImageView, gpu().vk.DestroyImageView,
                                 {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  &sliced,
                                  0,
                                  volume.image,
                                  VK_IMAGE_VIEW_TYPE_3D,
                                  VK_FORMAT_R32_UINT,
                                  {},
                                  {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
  const client::Buffer words(gpu(), 16);
  const client::Descriptors descriptors(gpu(), {client::storage_image(view), client::storage_buffer(words)});
  const auto pipeline = client::Pipeline::compute(gpu(), {shaders::slices_comp, {}, {descriptors.layout()}});
  client::run(gpu(), [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(1);
  });
  CHECK(std::ranges::equal(words.as<uint32_t>(), count == 2 ? Words{2, 6, 7, 0} : Words{3, 6, 7, 8}));
}
