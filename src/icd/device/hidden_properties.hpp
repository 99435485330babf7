// Takes from limits, properties and format features what follows from a hidden extension or feature.
#pragma once

#include "format/format.hpp"
#include "icd/extended_properties.hpp"

namespace retriever::icd {

void remove_hidden(VkPhysicalDeviceLimits& limits);
void remove_hidden(ExtendedProperties& properties);

VkFormatFeatureFlags2 hidden_image_features(const format::Format& format);
VkFormatFeatureFlags2 hidden_buffer_features(const format::Format& format);
VkImageUsageFlags hidden_image_usages();
VkImageCreateFlags hidden_image_flags();

}  // namespace retriever::icd
