// Writes the attachments of a render pass as pictures.
#pragma once

#include <string>

#include "raster/state.hpp"

namespace retriever::debug {

// `resolved` has the resolve attachments in the places of their sources.
// Takes the process's next pass number. A failure gets one line on stderr, and ends the dumping.
void dump_pass(const std::string& folder, const raster::RenderTarget& target, const raster::RenderTarget& resolved);

}  // namespace retriever::debug
