// The commands of VK_EXT_extended_dynamic_state3.
#include "icd/api.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/device/limits.hpp"

namespace retriever::icd {
namespace {

template <class Set>
void for_attachments(CommandBuffer& commands, uint32_t first, uint32_t count, const Set& set) {
  check_range("colour attachment", first, count, raster::max_colour_attachments);
  for (uint32_t index = 0; index < count; ++index) {
    raster::BlendState blend = commands.draws.dynamic.fragment.blend[first + index];
    set(blend, index);
    commands.draws.set(commands.draws.dynamic.fragment.blend[first + index], blend);
  }
}

}  // namespace

void api::cmd_set_polygon_mode(CommandBuffer& commands, VkPolygonMode mode) {
  note_state(commands, VK_DYNAMIC_STATE_POLYGON_MODE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.polygon_mode, mode);
}

void api::cmd_set_depth_clip_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.depth_clip, enable ? DepthClip::on : DepthClip::off);
}

void api::cmd_set_depth_clip_negative_one_to_one(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.depth_negative_one_to_one, enable);
}

void api::cmd_set_provoking_vertex_mode(CommandBuffer& commands, VkProvokingVertexModeEXT mode) {
  note_state(commands, VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.provoking_vertex_last,
                     mode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
}

void api::cmd_set_line_rasterization_mode(CommandBuffer& commands, VkLineRasterizationMode mode) {
  note_state(commands, VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.line_mode, mode);
}

void api::cmd_set_line_stipple_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.line_stipple, enable);
}

void api::cmd_set_alpha_to_coverage_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.alpha_to_coverage, enable);
}

void api::cmd_set_alpha_to_one_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.alpha_to_one, enable);
}

void api::cmd_set_color_blend_enable(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBool32* enables) {
  note_state(commands, VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, first, count);
  for_attachments(commands, first, count, [&](raster::BlendState& blend, uint32_t n) { blend.enable = enables[n]; });
}

void api::cmd_set_color_blend_equation(CommandBuffer& commands, uint32_t first, uint32_t count,
                                       const VkColorBlendEquationEXT* equations) {
  note_state(commands, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, first, count);
  for_attachments(commands, first, count, [&](raster::BlendState& blend, uint32_t n) {
    const VkColorBlendEquationEXT& given = equations[n];
    blend = {blend.enable,       given.srcColorBlendFactor, given.dstColorBlendFactor,
             given.colorBlendOp, given.srcAlphaBlendFactor, given.dstAlphaBlendFactor,
             given.alphaBlendOp, blend.write_mask,          blend.advanced};
  });
}

void api::cmd_set_color_blend_advanced(CommandBuffer& commands, uint32_t first, uint32_t count,
                                       const VkColorBlendAdvancedEXT* equations) {
  note_state(commands, VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT, first, count);
  for_attachments(commands, first, count, [&](raster::BlendState& blend, uint32_t n) {
    const VkColorBlendAdvancedEXT& given = equations[n];
    blend.colour_op = given.advancedBlendOp;
    blend.advanced = {given.srcPremultiplied != 0, given.dstPremultiplied != 0,
                      static_cast<uint8_t>(given.blendOverlap), given.clampResults != 0};
  });
}

void api::cmd_set_color_write_mask(CommandBuffer& commands, uint32_t first, uint32_t count,
                                   const VkColorComponentFlags* masks) {
  note_state(commands, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, first, count);
  for_attachments(commands, first, count, [&](raster::BlendState& blend, uint32_t n) { blend.write_mask = masks[n]; });
}

void api::cmd_set_logic_op_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.logic_op_enable, enable);
}

void api::cmd_set_depth_clamp_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.depth_clamp, enable);
}

void api::cmd_set_rasterization_samples(CommandBuffer& commands, VkSampleCountFlagBits samples) {
  note_state(commands, VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.samples, checked_samples(samples));
}

void api::cmd_set_sample_mask(CommandBuffer& commands, VkSampleCountFlagBits, const VkSampleMask* mask) {
  note_state(commands, VK_DYNAMIC_STATE_SAMPLE_MASK_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.sample_mask, mask ? mask[0] : ~0U);
}

void api::cmd_set_sample_locations_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT);
  commands.draws.set(commands.draws.dynamic.fragment.has_sample_locations, enable);
}

void api::cmd_set_tessellation_domain_origin(CommandBuffer& commands, VkTessellationDomainOrigin origin) {
  note_state(commands, VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.has_lower_left_origin,
                     origin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
}

void api::cmd_set_rasterization_stream(CommandBuffer& commands, uint32_t stream) {
  note_state(commands, VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT);
  commands.draws.set(commands.draws.dynamic.primitive.stream, checked_stream(stream));
}

}  // namespace retriever::icd
