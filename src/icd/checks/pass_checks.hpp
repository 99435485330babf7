// A render pass instance's part in the checks. These are called only while checks or the trace are on.
#pragma once

#include "debug/records.hpp"
#include "icd/commands/command_buffer.hpp"

namespace retriever::icd {

// The record that its draws use.
debug::PassRecord record_pass(CommandBuffer& commands, const VkRenderingInfo& info, const raster::RenderTarget& target);

// Adds a command that reports the view if it is gone by then, and empties the surfaces if its memory is. They lie in
// the list's arena, and the second may be null.
// The same holds for a destroyed view if the surfaces `are_in_view`, as implicit samples are.
void guard_attachment(CommandBuffer& commands, VkImageView view, std::array<texture::Surface*, 2> surfaces,
                      bool are_in_view = false);

// Of a pipeline or of a command.
void remap(debug::Remapping& remapping, const VkRenderingAttachmentLocationInfo& info);
void remap(debug::Remapping& remapping, const VkRenderingInputAttachmentIndexInfo& info);

}  // namespace retriever::icd
