// Calibrated timestamps. The device's clock is the host's monotonic one.
#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/clock.hpp"
#include "icd/output_array.hpp"

namespace retriever::icd {

VkResult api::get_physical_device_calibrateable_time_domains(PhysicalDevice&, uint32_t* count,
                                                             VkTimeDomainKHR* domains) {
  OutputArray output(count, domains);
  for (const VkTimeDomainKHR domain :
       {VK_TIME_DOMAIN_DEVICE_KHR, VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR, VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR}) {
    if (VkTimeDomainKHR* entry = output.append()) *entry = domain;
  }
  return output.result();
}

VkResult api::get_calibrated_timestamps(Device&, uint32_t count, const VkCalibratedTimestampInfoKHR* infos,
                                        uint64_t* timestamps, uint64_t* deviation_ns) {
  const uint64_t start_ns = now_ns();
  for (uint32_t index = 0; index < count; ++index) {
    switch (infos[index].timeDomain) {
      case VK_TIME_DOMAIN_DEVICE_KHR:
      case VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR: timestamps[index] = start_ns; break;
      case VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR: timestamps[index] = os::raw_monotonic_ns(); break;
      default: fail_unsupported("time domain %d is not supported", infos[index].timeDomain);
    }
  }
  *deviation_ns = now_ns() - start_ns + 1;
  return VK_SUCCESS;
}

}  // namespace retriever::icd
