// Finds a structure in a pNext chain.
#pragma once

#include <vulkan/vulkan_core.h>

namespace retriever::texture {

template <class Structure>
const Structure* find_in_chain(const void* chain, VkStructureType type) {
  const auto* link = static_cast<const VkBaseInStructure*>(chain);
  while (link != nullptr && link->sType != type) link = link->pNext;
  return reinterpret_cast<const Structure*>(link);
}

}  // namespace retriever::texture
