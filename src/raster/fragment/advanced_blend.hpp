// Emits the equations of VK_EXT_blend_operation_advanced.
#pragma once

#include "ir/value.hpp"
#include "raster/state.hpp"

namespace retriever::raster {

using Rgba = std::array<ir::F32, 4>;

Rgba blend_advanced(VkBlendOp op, AdvancedBlend state, const Rgba& source, const Rgba& destination);

}  // namespace retriever::raster
