#include "icd/device/identity.hpp"

#include <atomic>
#include <cstdio>
#include <cstring>
#include <string_view>

#include "base/hash.hpp"
#include "base/log.hpp"
#include "base/settings.hpp"
#include "icd/pipeline/shader_binary.hpp"

namespace retriever::icd {
namespace {

void set_uuid(uint8_t (&uuid)[VK_UUID_SIZE], std::string_view text) {
  const Hash hash = hash_bytes(text.data(), text.size());
  static_assert(sizeof hash == VK_UUID_SIZE);
  std::memcpy(uuid, &hash, sizeof hash);
}

}  // namespace

// Retriever has no registered vendor ID, driver ID or conformance version, so those stay zero, unless the user
// overrides the last.
void set_identity(VkPhysicalDeviceProperties& properties) {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned patch = 0;
  std::sscanf(RETRIEVER_VERSION, "%u.%u.%u", &major, &minor, &patch);
  properties.driverVersion = VK_MAKE_API_VERSION(0, major, minor, patch);
  // The loader orders CPU devices by vendorID ^ deviceID. A high number, "RTRV", keeps an installed Retriever from
  // becoming the first device of programs that have been running on another CPU driver.
  properties.deviceID = 0x52545256;
  properties.deviceType = VK_PHYSICAL_DEVICE_TYPE_CPU;
  std::snprintf(properties.deviceName, sizeof properties.deviceName, "Retriever (%s)", isa_name(settings().isa));
  set_uuid(properties.pipelineCacheUUID, "Retriever pipeline cache " RETRIEVER_VERSION);
}

void set_identity(ExtendedProperties& properties) {
  std::snprintf(properties.driverName, sizeof properties.driverName, "Retriever");
  std::snprintf(properties.driverInfo, sizeof properties.driverInfo, "%s", RETRIEVER_VERSION);
  set_uuid(properties.deviceUUID, "Retriever device");
  set_uuid(properties.driverUUID, "Retriever driver " RETRIEVER_VERSION);
  set_uuid(properties.optimalTilingLayoutUUID, "Retriever image layout " RETRIEVER_VERSION);
  set_uuid(properties.shaderBinaryUUID, "Retriever shader binary");
  properties.shaderBinaryVersion = shader_binary_version;
  if (const auto& version = settings().conformance_version)
    properties.conformanceVersion = {(*version)[0], (*version)[1], (*version)[2], (*version)[3]};
}

// wgpu passes over such an adapter and may fall back to OpenGL, so a job could pass without ever using this driver.
void advise_engine(const VkApplicationInfo* application) {
  if (!application || !application->pEngineName || settings().conformance_version) return;
  const std::string_view engine = application->pEngineName;
  static std::atomic_flag has_advised;
  if ((engine != "wgpu-hal" && engine != "wgpu") || has_advised.test_and_set()) return;
  log_line(
      "wgpu hides an adapter whose conformance version is 0.0.0.0, as this one's is: "
      "set RETRIEVER_CONFORMANCE_VERSION=1.4.0.0 to use it");
}

}  // namespace retriever::icd
