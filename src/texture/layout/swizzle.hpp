// Applies a component mapping to a texel.
#pragma once

#include "format/texel.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

inline format::Texel apply_swizzle(const Swizzle& swizzle, const format::Texel& texel) {
  const ir::Type type = texel[0].type();
  const ir::Value one = type == ir::Type::f32 ? ir::Value(ir::F32(1.0F)) : ir::Value(ir::U32(1));
  const std::array sources{texel[0], texel[1], texel[2], texel[3], ir::constant(type, 0), one};
  return {sources[swizzle[0]], sources[swizzle[1]], sources[swizzle[2]], sources[swizzle[3]]};
}

}  // namespace retriever::texture
