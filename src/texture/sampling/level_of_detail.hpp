// Emits the spec's "Scale Factor Operation, LOD Operation and Image Level(s) Selection".
#pragma once

#include "texture/sampling/cube.hpp"
#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/texel_reader.hpp"

namespace retriever::texture {

// Of normalised coordinates. Those past the image's axes are absent.
struct Gradients {
  Vector x;
  Vector y;
};

// The differences within each quad.
Gradients implicit_gradients(const Vector& coordinates);

struct LevelOfDetail {
  ir::F32 unclamped;
  ir::F32 lambda;
  // With anisotropy: how many samples to take, and the line that they are spread along.
  ir::F32 sample_count;
  Vector major_axis;
};

// With an explicit level of detail, the gradients are not read.
LevelOfDetail level_of_detail(const SampleOperands& operands, const Gradients& gradients, const Level& base,
                              bool anisotropic);

struct LevelChoice {
  ir::U32 first;
  ir::F32 weight;  // Of the level after it, which exists where this is not 0. Absent with the nearest level.
};

LevelChoice choose_levels(ir::F32 lambda, const ViewState& state, const ViewAddresses& view, bool linear);

}  // namespace retriever::texture
