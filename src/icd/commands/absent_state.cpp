// State commands that shader objects bring for extensions which the device does not offer. A program may switch such
// state off, as it already is, or give the parameters of something that is off. It cannot switch it on.
#include "base/error.hpp"
#include "icd/api.hpp"

namespace retriever::icd {
namespace {

void refuse_if(bool is_switched_on, const char* extension) {
  if (is_switched_on) fail_unsupported("the state of %s", extension);
}

}  // namespace

void api::cmd_set_conservative_rasterization_mode(CommandBuffer&, VkConservativeRasterizationModeEXT mode) {
  refuse_if(mode != VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT, "VK_EXT_conservative_rasterization");
}

void api::cmd_set_extra_primitive_overestimation_size(CommandBuffer&, float size) {
  refuse_if(size != 0, "VK_EXT_conservative_rasterization");
}

void api::cmd_set_coverage_modulation_mode_nv(CommandBuffer&, VkCoverageModulationModeNV mode) {
  refuse_if(mode != VK_COVERAGE_MODULATION_MODE_NONE_NV, "VK_NV_framebuffer_mixed_samples");
}

void api::cmd_set_coverage_modulation_table_enable_nv(CommandBuffer&, VkBool32 enable) {
  refuse_if(enable, "VK_NV_framebuffer_mixed_samples");
}

// The table cannot be enabled.
void api::cmd_set_coverage_modulation_table_nv(CommandBuffer&, uint32_t, const float*) {}

// The modes differ only where attachments have fewer samples than rasterisation, which they never do.
void api::cmd_set_coverage_reduction_mode_nv(CommandBuffer&, VkCoverageReductionModeNV) {}

void api::cmd_set_coverage_to_color_enable_nv(CommandBuffer&, VkBool32 enable) {
  refuse_if(enable, "VK_NV_fragment_coverage_to_color");
}

// Writing coverage to a colour cannot be enabled.
void api::cmd_set_coverage_to_color_location_nv(CommandBuffer&, uint32_t) {}

void api::cmd_set_representative_fragment_test_enable_nv(CommandBuffer&, VkBool32 enable) {
  refuse_if(enable, "VK_NV_representative_fragment_test");
}

void api::cmd_set_shading_rate_image_enable_nv(CommandBuffer&, VkBool32 enable) {
  refuse_if(enable, "VK_NV_shading_rate_image");
}

void api::cmd_set_viewport_swizzle_nv(CommandBuffer&, uint32_t, uint32_t count, const VkViewportSwizzleNV* swizzles) {
  for (uint32_t index = 0; index < count; ++index) {
    const auto [x, y, z, w] = swizzles[index];
    refuse_if(x != VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_X_NV || y != VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_Y_NV ||
                  z != VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_Z_NV ||
                  w != VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_W_NV,
              "VK_NV_viewport_swizzle");
  }
}

void api::cmd_set_viewport_wscaling_enable_nv(CommandBuffer&, VkBool32 enable) {
  refuse_if(enable, "VK_NV_clip_space_w_scaling");
}

}  // namespace retriever::icd
