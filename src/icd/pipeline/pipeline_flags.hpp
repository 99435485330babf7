// The creation flags of a graphics or compute pipeline, in whichever form they were given.
#pragma once

#include "icd/chain.hpp"

namespace retriever::icd {

template <class Info>
VkPipelineCreateFlags2 flags_of(const Info& info) {
  auto* wide = find_in_chain<VkPipelineCreateFlags2CreateInfo>(info.pNext);
  return wide ? wide->flags : info.flags;
}

}  // namespace retriever::icd
