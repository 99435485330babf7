// Writes presented frames as pictures.
#pragma once

#include <string>

#include "texture/layout/surface.hpp"

namespace retriever::wsi {

// Takes the process's next frame number. A failure gets one line on stderr, and ends the dumping of frames.
void dump_frame(const std::string& folder, const texture::Surface& image, bool is_opaque);

}  // namespace retriever::wsi
