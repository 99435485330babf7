// The pass that gives each image instruction its code: inline where the view and the sampler are known, or else a call.
#pragma once

#include "base/function_ref.hpp"
#include "ir/function.hpp"
#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/texel_window.hpp"

namespace retriever::texture {

// What is known of the descriptors of one instruction.
struct BoundImage {
  uint16_t format = 0;
  // Images of one class have the same sizes and levels, and samplers of one class are equal.
  uint8_t size_class = 0;
  uint8_t sampler_class = 0;
  ViewTraits traits;  // Nothing is known unless they are complete.
  SamplerState sampler;

  bool operator==(const BoundImage&) const = default;
};

// It takes and gives source form. `find` is asked about each op, by its place. Either code gives the same bits.
ir::Function replace_image_ops(const ir::Function& source, Neighbours neighbours, FunctionRef<BoundImage(ir::Id)> find);

}  // namespace retriever::texture
