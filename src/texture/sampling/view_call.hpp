// Emits both sides of the call by which a shader reaches a view whose state it does not know.
#pragma once

#include "texture/sampling/image_op.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

format::Texel call_view(const ImageOp& op);

// Its parameters are an ImageDescriptor, a SamplerDescriptor and an ArgumentHeader.
void emit_image_routine(const ViewState& state, SamplerState sampler, Request request);

}  // namespace retriever::texture
