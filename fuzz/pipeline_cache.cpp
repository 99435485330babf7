// Gives any bytes to vkCreatePipelineCache: as they are, and with the header and the checksums made right, so that
// they reach what lies behind those. Their code is mapped and described for debuggers, and never run.
#include <vulkan/vk_icd.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "jit/compiler.hpp"
#include "target.hpp"

#define COMMAND(name) reinterpret_cast<PFN_##name>(vk_icdGetInstanceProcAddr(instance_, #name))

namespace {

using namespace retriever;
using fuzz::require;
using Bytes = std::vector<std::byte>;

constexpr size_t vulkan_header_bytes = sizeof(VkPipelineCacheHeaderVersionOne);

// As docs/caching.md gives it.
struct RecordHeader {
  uint32_t magic;
  uint32_t version;
  uint32_t code_bytes;
  uint32_t entry_offset;
  Hash key;
  Hash checksum;
};

// A cache on a device of its own, since a device keeps all the code that it is given.
class Cache {
 public:
  explicit Cache(std::span<const std::byte> data) {
    const VkInstanceCreateInfo instance_info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    require(COMMAND(vkCreateInstance)(&instance_info, nullptr, &instance_) == VK_SUCCESS, "an instance is made");
    uint32_t count = 1;
    VkPhysicalDevice physical_device = VK_NULL_HANDLE;
    COMMAND(vkEnumeratePhysicalDevices)(instance_, &count, &physical_device);
    const VkDeviceCreateInfo device_info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO};
    require(COMMAND(vkCreateDevice)(physical_device, &device_info, nullptr, &device_) == VK_SUCCESS,
            "a device is made");
    const VkPipelineCacheCreateInfo info{VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(),
                                         data.data()};
    require(COMMAND(vkCreatePipelineCache)(device_, &info, nullptr, &cache_) == VK_SUCCESS, "any data makes a cache");
  }

  ~Cache() {
    COMMAND(vkDestroyPipelineCache)(device_, cache_, nullptr);
    COMMAND(vkDestroyDevice)(device_, nullptr);
    COMMAND(vkDestroyInstance)(instance_, nullptr);
  }

  Bytes data(size_t max_bytes = SIZE_MAX) const {
    size_t all_bytes = 0;
    COMMAND(vkGetPipelineCacheData)(device_, cache_, &all_bytes, nullptr);
    size_t size_bytes = std::min(all_bytes, max_bytes);
    Bytes bytes(size_bytes);
    const VkResult result = COMMAND(vkGetPipelineCacheData)(device_, cache_, &size_bytes, bytes.data());
    require(result == (size_bytes < all_bytes ? VK_INCOMPLETE : VK_SUCCESS), "data that is cut says so");
    bytes.resize(size_bytes);
    return bytes;
  }

 private:
  VkInstance instance_ = VK_NULL_HANDLE;
  VkDevice device_ = VK_NULL_HANDLE;
  VkPipelineCache cache_ = VK_NULL_HANDLE;
};

// Gives the first record that key, and each its checksum. Returns the first one's code, if all of it is there.
std::optional<Bytes> seal(std::span<std::byte> records, const Hash& first_key) {
  std::optional<Bytes> first_code;
  while (records.size() >= sizeof(RecordHeader)) {
    RecordHeader header;
    std::memcpy(&header, records.data(), sizeof header);
    if (header.code_bytes > records.size() - sizeof header) break;
    const std::span<std::byte> code = records.subspan(sizeof header, header.code_bytes);
    if (!first_code) {
      header.key = first_key;
      first_code.emplace(code.begin(), code.end());
    }
    header.checksum = hash_bytes(code.data(), code.size(), hash_bytes(&header, offsetof(RecordHeader, checksum)));
    std::memcpy(records.data(), &header, sizeof header);
    records = records.subspan(sizeof header + code.size());
  }
  return first_code;
}

void check_round_trip(const Bytes& given) {
  const Cache cache(given);
  const Bytes kept = cache.data();
  require(kept.size() <= std::max(given.size(), vulkan_header_bytes), "a cache invents nothing");
  require(Cache(kept).data() == kept, "what a cache gives, it takes back whole");
  const Bytes cut = cache.data(given.size() / 2 + 1);
  require(std::equal(cut.begin(), cut.end(), kept.begin()), "cut data is the start of the whole");
}

}  // namespace

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
  const auto input = std::as_bytes(std::span(data, size_bytes));
  Bytes bytes(input.begin(), input.end());
  check_round_trip(bytes);
  if (bytes.size() < vulkan_header_bytes) return 0;

  jit::Compiler compiler({.isa = settings().isa});
  const Hash content{1, 2};
  std::ranges::copy(Cache({}).data(), bytes.begin());
  const std::span<std::byte> records = std::span(bytes).subspan(vulkan_header_bytes);
  const std::optional<Bytes> first_code = seal(records, compiler.key_of(content));
  check_round_trip(bytes);

  compiler.import_code(records);
  if (const auto executable = compiler.find(content, "fuzz")) {
    const jit::Code code = executable->code();
    require(code.bytes == first_code, "the code that is mapped is the record's");
    require(code.entry_offset < code.bytes.size(), "the entry point is inside the code");
  }
  return 0;
}
