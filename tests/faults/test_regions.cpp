#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>

#include "client/commands.hpp"
#include "faults/driver_lines.hpp"

using Catch::Matchers::ContainsSubstring;

namespace {

constexpr VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageAspectFlags colour = VK_IMAGE_ASPECT_COLOR_BIT;
constexpr VkImageSubresourceLayers first{colour, 0, 0, 1};

struct Transfers {
  const client::Device device{{.all_features = true}};
  const client::Api& vk = device.vk;
  const client::Image image{device, {.width = 8, .height = 4, .levels = 2, .layers = 3}};
  const client::Image other{device, {.width = 6, .height = 6}};
  const client::Buffer buffer{device, 128};

  // The driver's line, or nothing where the command is accepted and runs.
  template <class Command, class... Arguments>
  std::string refusal(Command command, const Arguments&... arguments) const {
    const faults::DriverLines lines;
    try {
      client::run(device, [&](client::Commands& commands) { command(commands, arguments...); });
      CHECK(lines.text().empty());
    } catch (const client::Error& error) {
      CHECK(error.result == VK_ERROR_UNKNOWN);
      CHECK(!lines.text().empty());
    }
    return lines.text();
  }

  // Both directions must agree.
  std::string with_buffer(const client::Image& target, const VkBufferImageCopy& region) const {
    const std::string line = refusal(vk.CmdCopyBufferToImage, buffer, target, general, 1, &region);
    CHECK(refusal(vk.CmdCopyImageToBuffer, target, general, buffer, 1, &region).empty() == line.empty());
    return line;
  }
  std::string copy(const client::Image& to, const VkImageCopy& region) const {
    return refusal(vk.CmdCopyImage, image, general, to, general, 1, &region);
  }
};

}  // namespace

TEST_CASE_METHOD(Transfers, "a copy may end at the last byte of its buffer, and no later", "[regions]") {
  CHECK(with_buffer(image, {0, 0, 0, first, {}, {8, 4, 1}}).empty());
  CHECK_THAT(with_buffer(image, {4, 0, 0, first, {}, {8, 4, 1}}),
             ContainsSubstring("128 bytes at offset 4 do not fit in a buffer of 128 bytes"));
  // The last row and the last layer need no padding.
  CHECK(with_buffer(image, {0, 10, 2, {colour, 0, 1, VK_REMAINING_ARRAY_LAYERS}, {}, {2, 2, 1}}).empty());
  CHECK_THAT(with_buffer(image, {0, 10, 2, {colour, 0, 1, 2}, {}, {3, 2, 1}}), ContainsSubstring("132 bytes"));
  CHECK(!with_buffer(image, {~VkDeviceSize{3}, 0, 0, first, {}, {1, 1, 1}}).empty());
  CHECK(!with_buffer(image, {0, 1U << 31, 1U << 31, {colour, 0, 0, 2}, {}, {1, 1, 1}}).empty());
}

TEST_CASE_METHOD(Transfers, "a copy stays inside its mip level and its layers", "[regions]") {
  CHECK(with_buffer(image, {0, 0, 0, {colour, 1, 2, 1}, {1, 1, 0}, {3, 1, 1}}).empty());
  CHECK_THAT(with_buffer(image, {0, 0, 0, {colour, 1, 2, 1}, {2, 1, 0}, {3, 1, 1}}),
             ContainsSubstring("a region of 3x1x1 at (2, 1, 2) leaves mip level 1 of the image, which is 4x2x3"));
  for (const VkOffset3D offset : {VkOffset3D{-1, 0, 0}, {0, -1, 0}, {0, 4, 0}, {0, 0, 3}, {INT32_MAX, 0, 0}})
    CHECK(!with_buffer(image, {0, 0, 0, first, offset, {1, 1, 1}}).empty());
  for (const VkImageSubresourceLayers layers : {VkImageSubresourceLayers{colour, 2, 0, 1},
                                                {colour, 0, 2, 2},
                                                {colour, 0, 3, VK_REMAINING_ARRAY_LAYERS},
                                                {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}})
    CHECK(!with_buffer(image, {0, 0, 0, layers, {}, {1, 1, 1}}).empty());
}

TEST_CASE_METHOD(Transfers, "compressed regions are measured in whole blocks", "[regions]") {
  const client::Image blocks(
      device, {.width = 10, .height = 6, .format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
  CHECK(with_buffer(blocks, {80, 0, 0, first, {}, {10, 6, 1}}).empty());
  CHECK(!with_buffer(blocks, {88, 0, 0, first, {}, {10, 6, 1}}).empty());
  CHECK(!with_buffer(blocks, {0, 0, 0, first, {8, 0, 0}, {8, 4, 1}}).empty());
  CHECK_THAT(copy(blocks, {first, {}, first, {}, {1, 1, 1}}), ContainsSubstring("blocks of 4 bytes"));
}

TEST_CASE_METHOD(Transfers, "copies, blits and resolves check both of their images", "[regions]") {
  CHECK(copy(other, {first, {2, 0, 0}, first, {0, 2, 0}, {6, 4, 1}}).empty());
  CHECK_THAT(copy(other, {first, {3, 0, 0}, first, {}, {6, 4, 1}}), ContainsSubstring("of the source"));
  CHECK_THAT(copy(other, {first, {}, first, {0, 3, 0}, {6, 4, 1}}), ContainsSubstring("of the destination"));
  CHECK(!copy(other, {{colour, 0, 0, 2}, {}, first, {}, {1, 1, 1}}).empty());

  VkImageBlit blit{first, {{}, {8, 4, 1}}, first, {{6, 6, 1}, {}}};
  CHECK(refusal(vk.CmdBlitImage, image, general, other, general, 1, &blit, VK_FILTER_LINEAR).empty());
  blit.dstOffsets[0].y = 7;
  CHECK(!refusal(vk.CmdBlitImage, image, general, other, general, 1, &blit, VK_FILTER_LINEAR).empty());

  const client::Image samples(device, {.width = 8, .height = 8, .samples = VK_SAMPLE_COUNT_4_BIT});
  VkImageResolve resolve{first, {}, first, {}, {6, 6, 1}};
  CHECK(refusal(vk.CmdResolveImage, samples, general, other, general, 1, &resolve).empty());
  resolve.extent.width = 7;
  CHECK(!refusal(vk.CmdResolveImage, samples, general, other, general, 1, &resolve).empty());
  CHECK_THAT(copy(samples, {first, {}, first, {}, {1, 1, 1}}), ContainsSubstring("samples"));
}

TEST_CASE_METHOD(Transfers, "clears and views name levels and layers that exist", "[regions]") {
  const VkClearColorValue black{};
  const std::pair<VkImageSubresourceRange, bool> ranges[] = {
      {{colour, 1, VK_REMAINING_MIP_LEVELS, 2, VK_REMAINING_ARRAY_LAYERS}, true},
      {{colour, 3, VK_REMAINING_MIP_LEVELS, 0, 1}, false},
      {{colour, 0, 1, 4, 1}, false},
      {{colour, 0, 3, 0, 1}, false}};
  for (const auto& [range, is_valid] : ranges) {
    CHECK(refusal(vk.CmdClearColorImage, image, general, &black, 1, &range).empty() == is_valid);
    const VkImageViewCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     .image = image,
                                     .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                     .format = image.description().format,
                                     .subresourceRange = range};
    CHECK(refusal([&](client::Commands&) { device.create(vk.CreateImageView, vk.DestroyImageView, info); }).empty() ==
          is_valid);
  }
}

TEST_CASE_METHOD(Transfers, "copies between buffers stay inside both", "[regions]") {
  const client::Buffer small(device, 16);
  const std::pair<VkBufferCopy, bool> regions[] = {
      {{112, 0, 16}, true}, {{113, 0, 16}, false}, {{0, 1, 16}, false}, {{8, 8, ~VkDeviceSize{3}}, false}};
  for (const auto& [region, is_valid] : regions)
    CHECK(refusal(vk.CmdCopyBuffer, buffer, small, 1, &region).empty() == is_valid);
}
