// Emits the sRGB transfer function. Both directions are correctly rounded, at the price of one table look-up.
#pragma once

#include "ir/value.hpp"

namespace retriever::format {

ir::F32 decode_srgb(ir::U32 byte);
// Clamps; a NaN gives 0.
ir::U32 encode_srgb(ir::F32 linear);

}  // namespace retriever::format
