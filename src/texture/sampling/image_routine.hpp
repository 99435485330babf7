// Emits the routine that runs one request on one kind of view.
#pragma once

#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/request.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

// Its parameters are a ViewData, a SamplerDescriptor (or null) and an ArgumentHeader with its vectors.
void emit_image_routine(const ViewState& state, SamplerState sampler, Request request);

}  // namespace retriever::texture
