// Regroups the bits of a vector.
#pragma once

#include "spirv/object.hpp"

namespace retriever::spirv {

// Lower components hold lower bits.
Values reinterpret(Slots values, ir::Type type);

}  // namespace retriever::spirv
