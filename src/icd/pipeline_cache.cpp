#include "icd/pipeline_cache.hpp"

#include <cstring>

#include "icd/api.hpp"
#include "icd/device.hpp"
#include "icd/identity.hpp"

namespace retriever::icd {

std::shared_ptr<const ir::Shader> PipelineCache::find(const Hash& key) {
  const std::lock_guard lock(mutex_);
  const auto found = shaders_.find(key);
  return found == shaders_.end() ? nullptr : found->second;
}

void PipelineCache::add(const Hash& key, std::shared_ptr<const ir::Shader> shader) {
  const std::lock_guard lock(mutex_);
  shaders_.emplace(key, std::move(shader));
}

void PipelineCache::merge(PipelineCache& source) {
  if (&source == this) return;
  const std::scoped_lock lock(mutex_, source.mutex_);
  shaders_.insert(source.shaders_.begin(), source.shaders_.end());
}

VkResult api::create_pipeline_cache(Device& device, const VkPipelineCacheCreateInfo&, Callbacks callbacks,
                                    VkPipelineCache* handle) {
  return create<PipelineCache>(device, callbacks, handle);
}

void api::destroy_pipeline_cache(Device& device, PipelineCache* cache, Callbacks callbacks) {
  destroy(device, cache, callbacks);
}

VkResult api::merge_pipeline_caches(Device&, PipelineCache& cache, uint32_t count, const VkPipelineCache* sources) {
  for (VkPipelineCache source : std::span(sources, count)) cache.merge(*PipelineCache::from(source));
  return VK_SUCCESS;
}

VkResult api::get_pipeline_cache_data(Device&, PipelineCache&, size_t* size_bytes, void* data) {
  VkPhysicalDeviceProperties properties{};
  set_identity(properties);
  VkPipelineCacheHeaderVersionOne header{sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID,
                                         properties.deviceID};
  std::memcpy(header.pipelineCacheUUID, properties.pipelineCacheUUID, VK_UUID_SIZE);
  if (data && *size_bytes < sizeof header) {
    *size_bytes = 0;
    return VK_INCOMPLETE;
  }
  if (data) std::memcpy(data, &header, sizeof header);
  *size_bytes = sizeof header;
  return VK_SUCCESS;
}

}  // namespace retriever::icd
