// Emits the conversions between sRGB bytes and linear values.
#pragma once

#include "ir/value.hpp"

namespace retriever::format {

enum class SrgbPrecision : uint8_t {
  exact,   // The nearest float, from a table.
  curved,  // Within 1/75 of a step, from a polynomial, which needs no load for each lane. 0 and 1 are exact.
};

ir::F32 decode_srgb(ir::U32 byte, SrgbPrecision precision);
// Clamps, and gives the nearest byte to a value that is within 1/400 of a step. A NaN gives 0.
ir::U32 encode_srgb(ir::F32 linear);

}  // namespace retriever::format
