// The names, numbers and UUIDs by which applications tell this driver from others.
#pragma once

#include "icd/extended_properties.hpp"

namespace retriever::icd {

void set_identity(VkPhysicalDeviceProperties& properties);
void set_identity(ExtendedProperties& properties);

}  // namespace retriever::icd
