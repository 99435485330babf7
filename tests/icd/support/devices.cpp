#include "icd/support/devices.hpp"

#include <string>

namespace support {
namespace {

client::DeviceOptions options(bool robust) {
  client::DeviceOptions options{.optional_extensions = {"VK_EXT_descriptor_indexing",
                                                        "VK_EXT_extended_dynamic_state3",
                                                        "VK_KHR_16bit_storage",
                                                        "VK_KHR_draw_indirect_count",
                                                        "VK_KHR_index_type_uint8",
                                                        "VK_KHR_maintenance5",
                                                        "VK_KHR_maintenance6",
                                                        "VK_KHR_multiview",
                                                        "VK_KHR_shader_draw_parameters",
                                                        "VK_KHR_shader_float16_int8",
                                                        "VK_KHR_vertex_attribute_divisor",
                                                        "VK_EXT_extended_dynamic_state",
                                                        "VK_EXT_extended_dynamic_state2",
                                                        "VK_EXT_external_memory_host",
                                                        "VK_EXT_legacy_vertex_attributes",
                                                        "VK_EXT_multi_draw",
                                                        "VK_EXT_primitive_topology_list_restart",
                                                        "VK_EXT_provoking_vertex",
                                                        "VK_EXT_vertex_input_dynamic_state",
                                                        "VK_EXT_dynamic_rendering_unused_attachments",
                                                        "VK_EXT_graphics_pipeline_library",
                                                        "VK_EXT_primitives_generated_query",
                                                        "VK_EXT_shader_object",
                                                        "VK_EXT_transform_feedback",
                                                        "VK_KHR_maintenance2",
                                                        "VK_KHR_device_group"},
                                .all_features = robust};
  if (robust) {
    options.optional_extensions.push_back("VK_EXT_robustness2");
    options.optional_extensions.push_back("VK_EXT_vertex_attribute_robustness");
  } else {
    options.features = device().features();
    options.features.robustBufferAccess = VK_FALSE;
  }
  return options;
}

// Never destroyed: the loader and the driver may have been torn down before the statics of this file are.
const client::Device& make_device(bool robust) { return *new client::Device(options(robust)); }

}  // namespace

const client::Device& device() {
  static const client::Device& shared = make_device(true);
  return shared;
}

const client::Device& device_without_robustness() {
  static const client::Device& shared = make_device(false);
  return shared;
}

client::DeviceOptions desktop_options() {
  return {.optional_extensions = {"VK_KHR_calibrated_timestamps",
                                  "VK_KHR_compute_shader_derivatives",
                                  "VK_KHR_copy_commands2",
                                  "VK_KHR_copy_memory_indirect",
                                  "VK_KHR_dynamic_rendering_local_read",
                                  "VK_KHR_external_fence_fd",
                                  "VK_KHR_external_memory_fd",
                                  "VK_KHR_external_semaphore_fd",
                                  "VK_KHR_fragment_shader_barycentric",
                                  "VK_KHR_maintenance8",
                                  "VK_KHR_maintenance10",
                                  "VK_KHR_shader_clock",
                                  "VK_KHR_shader_untyped_pointers",
                                  "VK_KHR_timeline_semaphore",
                                  "VK_EXT_blend_operation_advanced",
                                  "VK_EXT_depth_bias_control",
                                  "VK_EXT_depth_clamp_control",
                                  "VK_EXT_depth_range_unrestricted",
                                  "VK_EXT_descriptor_buffer",
                                  "VK_EXT_device_generated_commands",
                                  "VK_EXT_descriptor_indexing",
                                  "VK_EXT_extended_dynamic_state3",
                                  "VK_EXT_fragment_shader_interlock",
                                  "VK_EXT_memory_budget",
                                  "VK_EXT_mutable_descriptor_type",
                                  "VK_EXT_post_depth_coverage",
                                  "VK_EXT_provoking_vertex",
                                  "VK_EXT_rasterization_order_attachment_access",
                                  "VK_EXT_sample_locations",
                                  "VK_EXT_shader_atomic_float2",
                                  "VK_EXT_shader_stencil_export",
                                  "VK_EXT_extended_dynamic_state",
                                  "VK_EXT_image_sliced_view_of_3d",
                                  "VK_EXT_multisampled_render_to_single_sampled",
                                  "VK_EXT_primitive_restart_index",
                                  "VK_KHR_device_address_commands"},
          .all_features = true,
          .all_queues = true};
}

const client::Device& desktop_device() {
  static const client::Device& shared = *new client::Device(desktop_options());
  return shared;
}

void need(const char* extension) {
  if (!device().offers(extension)) throw client::Unsupported(std::string("the device lacks ") + extension);
}

}  // namespace support
