// Makes the two colours of an ASTC partition from its values, by its colour endpoint mode.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace retriever::texture::astc {

// R, G, B and A, each from 0 to 255.
using Colour = std::array<int, 4>;
using Endpoints = std::array<Colour, 2>;

constexpr Colour error_colour{255, 0, 255, 255};

// An HDR mode gives the error colour twice.
Endpoints decode_endpoints(unsigned mode, std::span<const uint8_t> values);

}  // namespace retriever::texture::astc
