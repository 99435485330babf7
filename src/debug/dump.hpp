// Writes the attachments of a render pass as pictures.
#pragma once

#include <string>

#include "raster/state.hpp"

namespace retriever::debug {

// Takes the process's next pass number. A failure gets one line on stderr, and ends the dumping.
void dump_pass(const std::string& folder, const raster::RenderTarget& target);

}  // namespace retriever::debug
