// Vulkan's extensible structures: finding one in a pNext chain, and making one.
#pragma once

#include "base/chain.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {

template <class T>
const T* find_in_chain(const void* chain) {
  return retriever::find_in_chain<T>(chain, StructureType<T>::value);
}

template <class T>
T* find_in_chain(void* chain) {
  return const_cast<T*>(find_in_chain<T>(static_cast<const void*>(chain)));
}

// Its sType, a null pNext, and then these members in order; the rest are zero.
template <class T, class... Members>
constexpr T blank(const Members&... members) {
  return T{StructureType<T>::value, nullptr, members...};
}

}  // namespace retriever::icd
