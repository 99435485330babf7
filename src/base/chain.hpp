// Finds a structure in one of Vulkan's pNext chains.
#pragma once

namespace retriever {

template <class Structure, class Type>
const Structure* find_in_chain(const void* chain, Type type) {
  struct Link {
    Type type;
    const Link* next;
  };
  const auto* link = static_cast<const Link*>(chain);
  while (link != nullptr && link->type != type) link = link->next;
  return reinterpret_cast<const Structure*>(link);
}

}  // namespace retriever
