#include "icd/fast_paths/scene.hpp"
#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "plain.vert.h"
#include "varied.frag.h"

using namespace support;

namespace fast_paths {
namespace {

constexpr uint32_t draw_count = 4;
constexpr uint32_t shade_count = 7;  // Of varied.frag.

constexpr SizedFormat colour_formats[] = {
    {VK_FORMAT_R8_UNORM, 1},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, 2},
    {VK_FORMAT_R16_SFLOAT, 2},
    {VK_FORMAT_R8G8B8A8_UNORM, 4},
    {VK_FORMAT_R8G8B8A8_SNORM, 4},
    {VK_FORMAT_B8G8R8A8_SRGB, 4},
    {VK_FORMAT_R8G8B8A8_SRGB, 4},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 4},
    {VK_FORMAT_R16G16B16A16_SFLOAT, 8},
    {VK_FORMAT_R32G32B32A32_SFLOAT, 16},
};
constexpr SizedFormat depth_formats[] = {
    {VK_FORMAT_UNDEFINED, 0}, {VK_FORMAT_D16_UNORM, 2}, {VK_FORMAT_D32_SFLOAT, 4}, {VK_FORMAT_D32_SFLOAT_S8_UINT, 4}};

struct Target {
  std::vector<SizedFormat> colours;
  SizedFormat depth;
  VkSampleCountFlagBits samples;
  VkExtent2D extent;
};

std::vector<Vertex> random_triangles(Random& random) {
  std::vector<Vertex> vertices;
  const bool are_opaque = random.one_in(3);
  for (uint32_t left = random.pick({2, 12, 60, 300}); left > 0; --left) {
    const float size = random.pick({0.02F, 0.1F, 0.1F, 0.5F, 1.0F, 4.0F});
    // Equal depths put the order of the triangles to the test.
    const bool is_level = random.one_in(2);
    const Floats centre{random.real(-1, 1), random.real(-1, 1), float(random.below(8)) / 8, 1};
    for (int corner = 0; corner < 3; ++corner) {
      vertices.push_back(
          {{centre[0] + random.real(-size, size), centre[1] + random.real(-size, size),
            centre[2] + (is_level ? 0 : random.real(-0.2F, 0.2F)), is_level ? 1 : random.real(0.7F, 2)},
           {random.real(0, 1), random.real(0, 1), random.real(0, 1), are_opaque ? 1 : random.real(0, 1)}});
    }
  }
  return vertices;
}

VkPipelineColorBlendAttachmentState random_blend(Random& random) {
  const auto factor = [&] { return up_to(random, VK_BLEND_FACTOR_SRC_ALPHA_SATURATE); };
  const auto operation = [&] { return up_to(random, VK_BLEND_OP_MAX); };
  const VkPipelineColorBlendAttachmentState any{VK_TRUE,  factor(), factor(),    operation(),
                                                factor(), factor(), operation(), 0xF};
  auto blend = random.pick({client::no_blend, client::no_blend, client::alpha_blend, any});
  if (random.one_in(6)) blend.colorWriteMask = random.below(16);
  return blend;
}

VkStencilOpState random_stencil(Random& random) {
  const auto operation = [&] { return up_to(random, VK_STENCIL_OP_DECREMENT_AND_WRAP); };
  return {operation(), operation(), operation(), up_to(random, VK_COMPARE_OP_ALWAYS), 3, 0xFF, random.below(4)};
}

void vary_state(Random& random, client::GraphicsState& state, VkSampleMask& sample_mask) {
  state.depth_stencil.depthWriteEnable &= !random.one_in(4);
  state.depth_stencil.stencilTestEnable = random.one_in(3);
  state.depth_stencil.front = random_stencil(random);
  state.depth_stencil.back = random_stencil(random);
  state.rasterization.depthBiasEnable = random.one_in(3);
  state.rasterization.depthBiasConstantFactor = random.real(-2000, 2000);
  state.rasterization.depthBiasSlopeFactor = random.real(-4, 4);
  state.rasterization.depthClampEnable = random.one_in(5);
  state.multisample.alphaToCoverageEnable = random.one_in(8);
  sample_mask = random.one_in(8) ? random.bits() : ~0U;
  state.multisample.pSampleMask = &sample_mask;
  for (float& constant : state.blend.blendConstants) constant = random.real(0, 1);
}

client::Pipeline random_pipeline(Random& random, const Target& target) {
  constexpr VkFormat floats = VK_FORMAT_R32G32B32A32_SFLOAT;
  std::vector<VkFormat> formats;
  for (const SizedFormat& colour : target.colours) formats.push_back(colour.format);
  VkSampleMask sample_mask = 0;
  return client::Pipeline::graphics(
      device(), {.vertex = shaders::plain_vert,
                 .fragment = shaders::varied_frag,
                 .constants = {random.below(shade_count), random.one_in(2), random.one_in(5)},
                 .bindings = {{0, sizeof(Vertex)}},
                 .attributes = {{0, 0, floats, offsetof(Vertex, position)}, {1, 0, floats, offsetof(Vertex, colour)}},
                 .color_formats = formats,
                 .depth_format = target.depth.format,
                 .depth_compare = random.one_in(2) ? VK_COMPARE_OP_LESS_OR_EQUAL : up_to(random, VK_COMPARE_OP_ALWAYS),
                 .samples = target.samples,
                 .blend = random_blend(random),
                 .edit = [&](client::GraphicsState& state) { vary_state(random, state, sample_mask); }});
}

VkRect2D random_part(Random& random, const VkRect2D& whole) {
  if (!random.one_in(4)) return whole;
  const VkExtent2D before{random.below(whole.extent.width / 3), random.below(whole.extent.height / 3)};
  const VkExtent2D after{random.below(whole.extent.width / 3), random.below(whole.extent.height / 3)};
  return {{whole.offset.x + int32_t(before.width), whole.offset.y + int32_t(before.height)},
          {whole.extent.width - before.width - after.width, whole.extent.height - before.height - after.height}};
}

Target random_target(Random& random) {
  Target target{.colours = {one_of(random, colour_formats)},
                .depth = one_of(random, depth_formats),
                .samples = random.one_in(3)
                               ? random.pick({VK_SAMPLE_COUNT_2_BIT, VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT})
                               : VK_SAMPLE_COUNT_1_BIT,
                .extent = random.pick<VkExtent2D>({{192, 128}, {203, 71}, {64, 64}, {9, 150}})};
  if (random.one_in(4)) target.colours.push_back(one_of(random, colour_formats));
  return target;
}

}  // namespace

Bytes random_raster(uint32_t seed) {
  Random random(seed);
  const client::Api& vk = device().vk;
  const Target target = random_target(random);
  const bool is_resolved = target.samples != VK_SAMPLE_COUNT_1_BIT;
  const auto image = [&](SizedFormat format, VkSampleCountFlagBits samples) {
    return client::Image(device(), {target.extent.width, target.extent.height, format.format, 0, samples});
  };
  const client::Image first = image(target.colours.front(), target.samples);
  const client::Image second = image(target.colours.back(), target.samples);
  const client::Image depth = target.depth.format ? image(target.depth, target.samples) : client::Image();
  const client::Image resolved = image(target.colours.front(), VK_SAMPLE_COUNT_1_BIT);
  client::Rendering rendering{.colors = {&first, &second},
                              .depth = target.depth.format ? &depth : nullptr,
                              .resolve = is_resolved ? &resolved : nullptr,
                              .clear_color = {{0.1F, 0.4F, 0.7F, 0.9F}},
                              .clear_depth = {0.75F, 1},
                              .area = random_part(random, {{}, target.extent})};
  rendering.colors.resize(target.colours.size());

  std::vector<client::Pipeline> pipelines;
  std::vector<client::Buffer> buffers;
  const client::Buffer counts(device(), draw_count * sizeof(uint32_t));
  const auto pool = device().create(
      vk.CreateQueryPool, vk.DestroyQueryPool,
      VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, draw_count});
  client::run(device(), [&](client::Commands& commands) {
    vk.CmdResetQueryPool(commands, pool, 0, draw_count);
    commands.begin_rendering(rendering);
    for (uint32_t draw = 0; draw < draw_count; ++draw) {
      const bool is_counted = random.one_in(2);
      commands.bind(pipelines.emplace_back(random_pipeline(random, target)));
      commands.bind_vertices(0, buffers.emplace_back(client::Buffer::of(device(), random_triangles(random))));
      commands.set_scissor(random_part(random, rendering.area));
      if (is_counted) vk.CmdBeginQuery(commands, pool, draw, VK_QUERY_CONTROL_PRECISE_BIT);
      commands.draw(uint32_t(buffers.back().size_bytes() / sizeof(Vertex)));
      if (is_counted) vk.CmdEndQuery(commands, pool, draw);
    }
    commands.end_rendering();
    vk.CmdCopyQueryPoolResults(commands, pool, 0, draw_count, counts, 0, sizeof(uint32_t), 0);
  });

  Bytes bytes;
  append(bytes, counts.as<const std::byte>());
  const auto read = [&](const client::Image& image, size_t texel_bytes, VkImageAspectFlags aspect = 0) {
    append(bytes, image.read_back(texel_bytes, aspect).as<const std::byte>());
  };
  read(is_resolved ? resolved : first, target.colours.front().size_bytes);
  if (is_resolved) return bytes;
  read(second, target.colours.back().size_bytes);
  if (target.depth.format) read(depth, target.depth.size_bytes);
  if (target.depth.format == VK_FORMAT_D32_SFLOAT_S8_UINT) read(depth, 1, VK_IMAGE_ASPECT_STENCIL_BIT);
  return bytes;
}

}  // namespace fast_paths
