// The names, numbers and UUIDs by which applications tell this driver from others.
#pragma once

#include "icd/extended_properties.hpp"

namespace retriever::icd {

void set_identity(VkPhysicalDeviceProperties& properties);
void set_identity(ExtendedProperties& properties);

// Prints one line in a process whose engine is known to refuse this identity. An application's names change nothing
// else, anywhere.
void advise_engine(const VkApplicationInfo* application);

}  // namespace retriever::icd
