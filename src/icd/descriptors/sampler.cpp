#include "icd/descriptors/sampler.hpp"

#include "icd/api.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

VkResult api::create_sampler(Device& device, const VkSamplerCreateInfo& info, Callbacks callbacks, VkSampler* handle) {
  return create<Sampler>(device, callbacks, handle, info);
}

void api::destroy_sampler(Device& device, Sampler* sampler, Callbacks callbacks) {
  destroy(device, sampler, callbacks);
}

VkResult api::create_sampler_ycbcr_conversion(Device& device, const VkSamplerYcbcrConversionCreateInfo& info,
                                              Callbacks callbacks, VkSamplerYcbcrConversion* handle) {
  return create<SamplerYcbcrConversion>(device, callbacks, handle, info);
}

void api::destroy_sampler_ycbcr_conversion(Device& device, SamplerYcbcrConversion* conversion, Callbacks callbacks) {
  destroy(device, conversion, callbacks);
}

}  // namespace retriever::icd
