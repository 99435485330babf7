#include "icd/sync/queue_families.hpp"

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/hidden.hpp"
#include "icd/output_array.hpp"

namespace retriever::icd {
namespace {

constexpr VkQueueFlags transfer = VK_QUEUE_TRANSFER_BIT;
constexpr VkQueueFlags compute = VK_QUEUE_COMPUTE_BIT | transfer;
constexpr VkQueueFlags graphics = VK_QUEUE_GRAPHICS_BIT | compute;
constexpr VkExtent3D any_texels{1, 1, 1};

constexpr VkQueueFamilyProperties family_of(VkQueueFlags flags, uint32_t count) {
  return {
      .queueFlags = flags, .queueCount = count, .timestampValidBits = 64, .minImageTransferGranularity = any_texels};
}

}  // namespace

std::span<const VkQueueFamilyProperties> queue_families() {
  static constexpr VkQueueFamilyProperties all[] = {family_of(graphics, 2), family_of(compute, 1),
                                                    family_of(transfer, 1)};
  static constexpr VkQueueFamilyProperties fewest[] = {family_of(graphics, 1)};
  return is_hidden(extra_queues) ? std::span<const VkQueueFamilyProperties>(fewest) : all;
}

void api::get_physical_device_queue_family_properties(PhysicalDevice&, uint32_t* count,
                                                      VkQueueFamilyProperties* families) {
  OutputArray output(count, families);
  for (const VkQueueFamilyProperties& offered : queue_families()) {
    if (VkQueueFamilyProperties* family = output.append()) *family = offered;
  }
}

void api::get_physical_device_queue_family_properties2(PhysicalDevice&, uint32_t* count,
                                                       VkQueueFamilyProperties2* families) {
  OutputArray output(count, families);
  for (const VkQueueFamilyProperties& offered : queue_families()) {
    VkQueueFamilyProperties2* family = output.append();
    if (!family) continue;
    family->queueFamilyProperties = offered;
    if (auto* priorities = find_in_chain<VkQueueFamilyGlobalPriorityProperties>(family->pNext)) {
      priorities->priorityCount = 1;
      priorities->priorities[0] = VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;
    }
    if (auto* ownership = find_in_chain<VkQueueFamilyOwnershipTransferPropertiesKHR>(family->pNext))
      ownership->optimalImageTransferToQueueFamilies = (1U << queue_families().size()) - 1;
    if (auto* best = find_in_chain<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR>(family->pNext))
      best->optimalImageTransferGranularity = any_texels;
  }
}

}  // namespace retriever::icd
