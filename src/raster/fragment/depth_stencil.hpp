// Emits the depth bounds, stencil and depth tests of one sample.
#pragma once

#include "raster/fragment/attachment.hpp"

namespace retriever::raster {

struct DepthStencilTest {
  const FragmentKey& key;
  ir::Address data;  // Of the FragmentData.
  const Pixels& pixels;
  ir::U32 sample;
  ir::Bool covered;
  ir::F32 depth;              // Biased and clamped.
  ir::U32 stencil_reference;  // Absent unless the shader gives one.
  bool writes;                // Whether the attachments are updated.
};

// Gives the covered lanes that pass.
ir::Bool test_depth_and_stencil(const DepthStencilTest& test);

// What the depth bias adds to each fragment of a filled polygon.
ir::F32 depth_bias(const Quads& quads, ir::Address data, VkFormat depth_format);

}  // namespace retriever::raster
