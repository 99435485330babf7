// Emits the inputs of a fragment shader.
#pragma once

#include "raster/fragment/quads.hpp"

namespace retriever::raster {

struct FragmentInputs {
  ir::Value provide(const ir::InputRequest& request) const;

  const ir::Shader& shader;
  const Linkage& linkage;
  const ConstantWords& constant_words;
  const Quads& quads;
  ir::Address work;  // Of the FragmentWork.
  const FragmentState& state;
  ir::U32 sample;         // Uniform: the one that is shaded, or absent when the whole pixel is.
  SampleMask rasterised;  // The samples inside the primitive.
  SampleMask covered;     // Those that this invocation stands for.
  ir::F32 depth_bias;     // Absent where there is none.

 private:
  PixelOffset own_offset() const;
  PixelOffset centroid() const;
  ir::Value varying(ir::Port port, const PixelOffset& at) const;
  ir::Value location(const ir::InputRequest& request) const;
  ir::F32 frag_coord(uint32_t axis) const;
};

// Between the shader's masks, with one bit for each sample, and SampleMask.
ir::U32 pack_samples(SampleMask mask, uint32_t sample_count);
SampleMask unpack_samples(ir::U32 bits, uint32_t sample_count);

}  // namespace retriever::raster
