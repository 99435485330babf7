// The rules by which a draw's pipeline must suit its render pass instance.
#pragma once

#include "debug/checks/draw_rules.hpp"

namespace retriever::debug {

void check_attachments(Subject& subject, const DrawFacts& draw);

const texture::Surface& surface_of(const raster::RenderTarget& target, uint32_t slot);
// A slot is an attachment's number, as in raster::Clear.
std::string slot_title(uint32_t slot);
std::optional<uint32_t> slot_at(const raster::RenderTarget& target, const std::byte* address);
bool writes_slot(const PipelineRecord& pipeline, const DrawFacts& draw, uint32_t slot);

}  // namespace retriever::debug
