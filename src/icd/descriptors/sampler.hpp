// Samplers and YCbCr conversions.
#pragma once

#include "icd/object.hpp"
#include "texture/sampling/sampler.hpp"

namespace retriever::icd {

class Sampler : public Object<Sampler, VkSampler> {
 public:
  explicit Sampler(const VkSamplerCreateInfo& info) : descriptor(texture::make_sampler(info)) {}

  const texture::SamplerDescriptor descriptor;
};

class SamplerYcbcrConversion : public Object<SamplerYcbcrConversion, VkSamplerYcbcrConversion> {
 public:
  explicit SamplerYcbcrConversion(const VkSamplerYcbcrConversionCreateInfo& given) : info(given) {
    info.pNext = nullptr;
  }

  VkSamplerYcbcrConversionCreateInfo info;
};

}  // namespace retriever::icd
