// Asks SPIRV-Tools what is wrong with a module that the translator has refused.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace retriever::spirv {

// Empty if it finds nothing.
std::string explain(std::span<const uint32_t> words);

}  // namespace retriever::spirv
