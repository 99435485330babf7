// Writes PNG files without compression, so that the driver needs no library for them.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "base/function_ref.hpp"

namespace retriever::debug {

// `fill_row` gives each row as 8-bit RGBA. Returns false, with errno set, and leaves no part of a picture, if the file
// cannot be written.
bool write_png(const std::string& path, uint32_t width, uint32_t height,
               FunctionRef<void(uint32_t y, std::span<uint8_t> row)> fill_row);

}  // namespace retriever::debug
