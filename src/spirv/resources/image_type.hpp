// Describes an OpTypeImage to texture/.
#pragma once

#include "spirv/context.hpp"
#include "texture/sampling/shader_access.hpp"

namespace retriever::spirv {

struct Image {
  texture::ImageOperand operand;
  bool is_input_attachment = false;
  bool is_signed = false;
  uint32_t axis_count = 0;  // Coordinates of a sample, without the layer.
};

// The type is an image or a sampled image.
Image describe_image(const Context& context, const Type& type, Slots slots);

}  // namespace retriever::spirv
