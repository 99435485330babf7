// What a shader that checks its accesses gets in place of its ShaderResources.
#pragma once

#include "ir/stage.hpp"
#include "spirv/resources/description.hpp"
#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/shader_access.hpp"

namespace retriever::spirv {

enum class ImageOperation : uint8_t { query, sample, gather, fetch, read, write, atomic };

// What an instruction does with an image, and what it takes the image to be.
struct ImageUse {
  VkFormat format = VK_FORMAT_UNDEFINED;  // Of a storage image that names one.
  ImageOperation operation : 4 = ImageOperation::query;
  texture::Dimension dimension : 4 = texture::Dimension::two;
  NumericType type = NumericType::floating;
  uint8_t written_components = 0;
  bool is_64_bit : 1 = false;
  bool is_multisampled : 1 = false;
  bool is_input_attachment : 1 = false;
  bool compares : 1 = false;
  bool needs_normalised : 1 = false;  // It is projective, compares, or has an implicit level of detail.
  bool has_bias_or_offset : 1 = false;
  uint8_t reserved : 2 = 0;
};
static_assert(sizeof(ImageUse) == 8);

struct ImageAccess {
  ImageUse use;
  const texture::ImageDescriptor* image = nullptr;
  const texture::SamplerDescriptor* sampler = nullptr;  // Null where the instruction has none.
};

// For each set, the length of its last array, or any greater number.
using VariableCounts = std::array<uint32_t, max_descriptor_sets>;

// An array of AccessFault follows it.
struct CheckedResources {
  ShaderResources resources;
  VariableCounts variable_counts{};
  void* watch = nullptr;
  // Called before each image instruction, which then uses the descriptor that it returns. `lanes` has a bit for each
  // that takes part and is no helper.
  const texture::ImageDescriptor* (*check_image)(void* watch, const ImageAccess* access, uint64_t lanes) = nullptr;
  // Called for an index past the end of an array of descriptors. `place` is set << 32 | binding.
  uint64_t (*note_index)(void* watch, uint64_t place, uint64_t index) = nullptr;
};

// One for each buffer. It starts as no_fault, and ends as the least of (end of the access << 32 | bytes bound) among
// the accesses out of range.
using AccessFault = uint64_t;
constexpr AccessFault no_fault = ~AccessFault{0};

// The stages of a draw share the array.
constexpr size_t fault_index(size_t buffer, size_t stage_slot) {
  return buffer * ir::graphics_stage_count + stage_slot;
}

}  // namespace retriever::spirv
