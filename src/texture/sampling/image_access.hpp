// Emits the code of an image instruction, for one state of a view and a sampler.
#pragma once

#include "texture/sampling/sampling.hpp"

namespace retriever::texture {

struct AccessResult {
  format::Texel texel;                                        // Absent for a write.
  std::array<ir::U32, max_read_offset_vectors> read_offsets;  // See prefetch.hpp.
};

// All lanes run it. `sampler` is the address of the SamplerDescriptor, where the instruction has one.
AccessResult emit_image_access(const AccessContext& context, ir::Address sampler, const OperandList& operands);

}  // namespace retriever::texture
