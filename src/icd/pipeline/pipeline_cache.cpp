#include "icd/pipeline/pipeline_cache.hpp"

#include <algorithm>
#include <cstring>

#include "icd/api.hpp"
#include "icd/device/device.hpp"
#include "icd/device/identity.hpp"

namespace retriever::icd {
namespace {

using Header = VkPipelineCacheHeaderVersionOne;

Header own_header() {
  VkPhysicalDeviceProperties properties{};
  set_identity(properties);
  Header header{sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID, properties.deviceID};
  std::memcpy(header.pipelineCacheUUID, properties.pipelineCacheUUID, VK_UUID_SIZE);
  return header;
}

}  // namespace

std::shared_ptr<const ir::Shader> PipelineCache::find(const Hash& key) {
  const std::lock_guard lock(mutex_);
  code_.reset();
  const auto found = shaders_.find(key);
  return found == shaders_.end() ? nullptr : found->second;
}

void PipelineCache::add(const Hash& key, std::shared_ptr<const ir::Shader> shader) {
  const std::lock_guard lock(mutex_);
  code_.reset();
  shaders_.emplace(key, std::move(shader));
}

void PipelineCache::merge(PipelineCache& source) {
  if (&source == this) return;
  const std::scoped_lock lock(mutex_, source.mutex_);
  code_.reset();
  shaders_.insert(source.shaders_.begin(), source.shaders_.end());
}

PipelineCache::Code PipelineCache::code(const jit::Session& session) {
  const std::lock_guard lock(mutex_);
  if (!code_) code_ = std::make_shared<const std::vector<std::byte>>(session.export_code());
  return code_;
}

VkResult api::create_pipeline_cache(Device& device, const VkPipelineCacheCreateInfo& info, Callbacks callbacks,
                                    VkPipelineCache* handle) {
  const Header header = own_header();
  const std::span data(static_cast<const std::byte*>(info.pInitialData), info.initialDataSize);
  if (data.size() > sizeof header && std::memcmp(data.data(), &header, sizeof header) == 0) {
    device.session.import_code(data.subspan(sizeof header));
  }
  return create<PipelineCache>(device, callbacks, handle);
}

void api::destroy_pipeline_cache(Device& device, PipelineCache* cache, Callbacks callbacks) {
  destroy(device, cache, callbacks);
}

VkResult api::merge_pipeline_caches(Device&, PipelineCache& cache, uint32_t count, const VkPipelineCache* sources) {
  for (VkPipelineCache source : std::span(sources, count)) cache.merge(*PipelineCache::from(source));
  return VK_SUCCESS;
}

VkResult api::get_pipeline_cache_data(Device& device, PipelineCache& cache, size_t* size_bytes, void* data) {
  const Header header = own_header();
  if (!data) {
    *size_bytes = sizeof header + cache.code(device.session)->size();
    return VK_SUCCESS;
  }
  if (*size_bytes < sizeof header) {
    *size_bytes = 0;
    return VK_INCOMPLETE;
  }
  // Code that is cut short is still valid: only its whole records count.
  const PipelineCache::Code code = cache.code(device.session);
  const size_t code_bytes = std::min(code->size(), *size_bytes - sizeof header);
  std::memcpy(data, &header, sizeof header);
  std::copy_n(code->begin(), code_bytes, static_cast<std::byte*>(data) + sizeof header);
  *size_bytes = sizeof header + code_bytes;
  return code_bytes == code->size() ? VK_SUCCESS : VK_INCOMPLETE;
}

}  // namespace retriever::icd
