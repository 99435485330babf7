// Attachments of every shape in memory that ends at an unmapped page, so that a draw which leaves them kills the test.
#include <sys/mman.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <optional>

#include "client/commands.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/guarded_memory.hpp"
#include "screen.vert.h"
#include "words.frag.h"

using support::device;

namespace {

const client::Api& vk() { return device().vk; }

struct Kind {
  VkFormat view_format;
  VkFormat block_format = VK_FORMAT_UNDEFINED;  // Of an image whose 4x4 blocks are the view's texels.
  VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT;
};

constexpr Kind words{VK_FORMAT_R32_UINT};
constexpr Kind bc1_blocks{VK_FORMAT_R32G32_UINT, VK_FORMAT_BC1_RGB_UNORM_BLOCK};

struct Shape {
  Kind kind = words;
  VkExtent2D extent{130, 3};  // Of the view, which is of the last level and has all layers.
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkImageTiling tiling = VK_IMAGE_TILING_OPTIMAL;
};

class GuardedImage {
 public:
  // The image ends where its memory does, unless it is to have that row at the start of a page.
  explicit GuardedImage(const Shape& given, std::optional<uint32_t> first_row_of_page = {}) : shape(given) {
    const Kind& kind = shape.kind;
    const bool has_blocks = kind.block_format != VK_FORMAT_UNDEFINED;
    const uint32_t scale = (has_blocks ? 4 : 1) << (shape.levels - 1);
    const VkExternalMemoryImageCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr,
                                                   support::guarded_handle_type};
    constexpr VkImageCreateFlags block_flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                                               VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT;
    const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                 .pNext = &external,
                                 .flags = has_blocks ? block_flags : 0,
                                 .imageType = VK_IMAGE_TYPE_2D,
                                 .format = has_blocks ? kind.block_format : kind.view_format,
                                 .extent = {shape.extent.width * scale, shape.extent.height * scale, 1},
                                 .mipLevels = shape.levels,
                                 .arrayLayers = shape.layers,
                                 .samples = shape.samples,
                                 .tiling = shape.tiling,
                                 .usage = is_colour() ? VkImageUsageFlags{VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT}
                                                      : VkImageUsageFlags{VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT}};
    image_ = device().create(vk().CreateImage, vk().DestroyImage, info);
    VkMemoryRequirements needs{};
    vk().GetImageMemoryRequirements(device(), image_, &needs);
    memory_.emplace(device(), needs.size + support::page_bytes(), needs.memoryTypeBits);
    offset_ = memory_->bytes().size() - needs.size;
    if (first_row_of_page) offset_ = support::page_bytes() - *first_row_of_page * row_pitch_bytes();
    client::check(vk().BindImageMemory(device(), image_, *memory_, offset_));
    view_ = make_view(kind.view_format);
  }

  client::Owned<VkImageView> make_view(VkFormat format) const {
    return device().create(vk().CreateImageView, vk().DestroyImageView,
                           {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                            nullptr,
                            0,
                            image_,
                            VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                            format,
                            {},
                            {shape.kind.aspects, shape.levels - 1, 1, 0, shape.layers}});
  }

  VkImageView view() const { return view_; }
  bool is_colour() const { return shape.kind.aspects == VK_IMAGE_ASPECT_COLOR_BIT; }
  // For linear tiling.
  uint32_t* row(uint32_t y) const {
    return reinterpret_cast<uint32_t*>(memory_->bytes().data() + offset_ + y * row_pitch_bytes());
  }

  const Shape shape;

 private:
  VkDeviceSize row_pitch_bytes() const {
    const VkImageSubresource first{shape.kind.aspects};
    VkSubresourceLayout layout{};
    vk().GetImageSubresourceLayout(device(), image_, &first, &layout);
    return layout.rowPitch;
  }

  std::optional<support::GuardedMemory> memory_;
  VkDeviceSize offset_ = 0;
  client::Owned<VkImage> image_;
  client::Owned<VkImageView> view_;
};

// How a draw differs from one that suits the attachment.
struct Draw {
  std::optional<VkRect2D> area;
  std::optional<VkSampleCountFlagBits> samples;
  std::optional<uint32_t> view_mask;
  uint32_t layer_count = 1;
  const GuardedImage* resolve = nullptr;
};

client::Pipeline make_pipeline(const GuardedImage& image, VkSampleCountFlagBits samples, uint32_t view_mask) {
  const Kind& kind = image.shape.kind;
  client::GraphicsDescription description{.vertex = shaders::screen_vert,
                                          .fragment = shaders::words_frag,
                                          .color_formats = std::vector(image.is_colour() ? 1 : 0, kind.view_format),
                                          .depth_format = image.is_colour() ? VK_FORMAT_UNDEFINED : kind.view_format,
                                          .depth_compare = VK_COMPARE_OP_ALWAYS,
                                          .samples = samples};
  description.edit = [&](client::GraphicsState& state) {
    state.rendering.viewMask = view_mask;
    state.depth_stencil.stencilTestEnable = (kind.aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0;
    state.depth_stencil.front = state.depth_stencil.back = {
        .passOp = VK_STENCIL_OP_INVERT, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xFF};
  };
  return client::Pipeline::graphics(device(), description);
}

// Clears the area and draws over it, in every layer. Gives the samples that were drawn.
uint64_t cover(const GuardedImage& image, const Draw& draw = {}) {
  const Shape& shape = image.shape;
  const uint32_t view_mask = draw.view_mask.value_or(shape.layers > 1 ? (1U << shape.layers) - 1 : 0);
  const client::Pipeline pipeline = make_pipeline(image, draw.samples.value_or(shape.samples), view_mask);
  const VkRenderingAttachmentInfo attachment{
      .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
      .imageView = image.view(),
      .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
      .resolveMode = draw.resolve ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_NONE,
      .resolveImageView = draw.resolve ? draw.resolve->view() : VK_NULL_HANDLE,
      .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
      .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
  const VkRenderingInfo info{
      .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
      .renderArea = draw.area.value_or(VkRect2D{{}, shape.extent}),
      .layerCount = draw.layer_count,
      .viewMask = view_mask,
      .colorAttachmentCount = image.is_colour(),
      .pColorAttachments = &attachment,
      .pDepthAttachment = shape.kind.aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &attachment : nullptr,
      .pStencilAttachment = shape.kind.aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &attachment : nullptr};
  const auto queries =
      device().create(vk().CreateQueryPool, vk().DestroyQueryPool,
                      {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, 1});
  client::run(device(), [&](client::Commands& commands) {
    vk().CmdResetQueryPool(commands, queries, 0, 1);
    vk().CmdBeginQuery(commands, queries, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    vk().CmdBeginRendering(commands, &info);
    commands.set_viewport(info.renderArea);
    commands.bind(pipeline);
    commands.draw(3);
    commands.end_rendering();
    vk().CmdEndQuery(commands, queries, 0);
  });
  uint64_t samples = 0;
  client::check(vk().GetQueryPoolResults(device(), queries, 0, 1, sizeof samples, &samples, 0, VK_QUERY_RESULT_64_BIT));
  return samples;
}

}  // namespace

TEST_CASE("a draw stays inside an attachment of any shape", "[attachments][every tier]") {
  constexpr VkImageAspectFlags depth = VK_IMAGE_ASPECT_DEPTH_BIT;
  const Kind kind = GENERATE(bc1_blocks, Kind{VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_BC7_UNORM_BLOCK}, words,
                             Kind{VK_FORMAT_R8_UINT}, Kind{VK_FORMAT_R16_UINT}, Kind{VK_FORMAT_R32G32_UINT},
                             Kind{VK_FORMAT_R32G32B32A32_UINT}, Kind{VK_FORMAT_D16_UNORM, {}, depth},
                             Kind{VK_FORMAT_D32_SFLOAT_S8_UINT, {}, depth | VK_IMAGE_ASPECT_STENCIL_BIT});
  for (const VkExtent2D extent : {VkExtent2D{130, 3}, {1, 1}, {3, 65}, {64, 2}, {129, 1}, {67, 67}}) {
    std::vector<Shape> shapes{{kind, extent}, {kind, extent, 3}, {kind, extent, 1, 3}};
    if (kind.block_format == VK_FORMAT_UNDEFINED) shapes.push_back({kind, extent, 1, 2, VK_SAMPLE_COUNT_4_BIT});
    for (const Shape& shape : shapes) {
      CAPTURE(kind.view_format, kind.block_format, extent.width, extent.height, shape.levels, shape.layers);
      CHECK(cover(GuardedImage(shape)) == uint64_t{extent.width} * extent.height * shape.layers * shape.samples);
    }
  }
}

TEST_CASE("a draw stores nothing outside its render area", "[attachments][every tier]") {
  // Row 3 starts a page, and shares its quads with row 2. The side of it that the area leaves out is read-only.
  const GuardedImage image({.extent = {64, 6}, .tiling = VK_IMAGE_TILING_LINEAR}, 3);
  const bool is_above = GENERATE(true, false);
  const VkRect2D area{{is_above ? 0 : 5, is_above ? 0 : 3}, {41, 3}};
  auto* const page = reinterpret_cast<uint8_t*>(image.row(3)) - (is_above ? 0 : support::page_bytes());
  REQUIRE(mprotect(page, support::page_bytes(), PROT_READ) == 0);
  CHECK(cover(image, {.area = area}) == uint64_t{41} * 3);
  unsigned wrong = 0;
  for (uint32_t y = 0; y < 6; ++y) {
    for (uint32_t x = 0; x < 64; ++x) {
      const bool is_inside = x - area.offset.x < area.extent.width && y - area.offset.y < area.extent.height;
      wrong += image.row(y)[x] != (is_inside ? 1 : 0xa5a5a5a5);
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("a pipeline with more samples than its attachment stays inside it", "[attachments][every tier]") {
  CHECK(cover(GuardedImage({}), {.samples = VK_SAMPLE_COUNT_4_BIT}) == uint64_t{130} * 3 * 4);
}

TEST_CASE("the extent of a view of compressed blocks is in blocks", "[attachments]") {
  CHECK_THROWS_AS(cover(GuardedImage({bc1_blocks}), {.area = VkRect2D{{}, {130, 12}}}), client::Error);
}

TEST_CASE("a rendering with more layers or views than an attachment is refused", "[attachments]") {
  const GuardedImage image({.layers = 2});
  CHECK_THROWS_AS(cover(image, {.view_mask = 0, .layer_count = 3}), client::Error);
  CHECK_THROWS_AS(cover(image, {.view_mask = 0b100}), client::Error);
  CHECK_THROWS_AS(cover(GuardedImage({.layers = 3, .samples = VK_SAMPLE_COUNT_4_BIT}), {.resolve = &image}),
                  client::Error);
}

TEST_CASE("texels are neither viewed nor resolved as larger than they are", "[attachments]") {
  const GuardedImage bytes({Kind{VK_FORMAT_R8_UINT}});
  CHECK_THROWS_AS(bytes.make_view(VK_FORMAT_R32_UINT), client::Error);
  CHECK_THROWS_AS(cover(GuardedImage({.samples = VK_SAMPLE_COUNT_4_BIT}), {.resolve = &bytes}), client::Error);
}
