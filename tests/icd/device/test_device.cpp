#include <cstring>

#include "icd/support/fixture.hpp"

using namespace api_test;

TEST_CASE("the device is a CPU that claims no vendor, driver ID or conformance", "[device]") {
  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  const VkPhysicalDeviceProperties properties = device().properties(&driver);
  CHECK(properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU);
  CHECK(properties.vendorID == 0);
  CHECK(int{driver.driverID} == 0);
  CHECK(driver.conformanceVersion.major == 0);
  CHECK(std::string(driver.driverName) == "Retriever");
}

TEST_CASE("a device has the commands of its version and of its enabled extensions, and no others", "[device]") {
  const auto has = [](const char* name) { return vk().GetDeviceProcAddr(device(), name) != nullptr; };
  CHECK(has("vkCmdDispatchBase"));
  CHECK(has("vkCmdPushDescriptorSetKHR"));
  CHECK_FALSE(has("vkCmdDrawMultiEXT"));
  CHECK_FALSE(has("vkCmdPipelineBarrier2"));  // The instance asked for Vulkan 1.1.
  CHECK_FALSE(has("vkGetPhysicalDeviceFeatures"));
  CHECK_FALSE(has("vkCmdDrawx"));
}

TEST_CASE("a feature that is not supported is refused, in any structure", "[device]") {
  CHECK_THROWS_AS(client::Device({.features = {.sparseBinding = VK_TRUE}}), client::Unsupported);
  const VkPhysicalDeviceProtectedMemoryFeatures protection{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES, .protectedMemory = VK_TRUE};
  CHECK_THROWS_AS(client::Device({.next = &protection}), client::Unsupported);
}

TEST_CASE("a queue priority that the query does not list is refused once the query is enabled", "[device]") {
  const auto create = [](VkQueueGlobalPriority level, VkBool32 has_query) {
    const float priority = 1;
    const VkDeviceQueueGlobalPriorityCreateInfo global{VK_STRUCTURE_TYPE_DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO,
                                                       nullptr, level};
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, &global, 0, 0, 1, &priority};
    const VkPhysicalDeviceGlobalPriorityQueryFeatures query{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GLOBAL_PRIORITY_QUERY_FEATURES, nullptr, has_query};
    const char* extension = VK_KHR_GLOBAL_PRIORITY_EXTENSION_NAME;
    const VkDeviceCreateInfo info{
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &query, 0, 1, &queue, 0, nullptr, 1, &extension};
    VkDevice made = VK_NULL_HANDLE;
    const VkResult result = vk().CreateDevice(device().physical_device, &info, nullptr, &made);
    if (result == VK_SUCCESS) vk().DestroyDevice(made, nullptr);
    return result;
  };
  CHECK(create(VK_QUEUE_GLOBAL_PRIORITY_MEDIUM, VK_TRUE) == VK_SUCCESS);
  CHECK(create(VK_QUEUE_GLOBAL_PRIORITY_LOW, VK_FALSE) == VK_SUCCESS);
  CHECK(create(VK_QUEUE_GLOBAL_PRIORITY_LOW, VK_TRUE) == VK_ERROR_INITIALIZATION_FAILED);
}

TEST_CASE("a query fills the structures that it knows and leaves the others alone", "[device]") {
  VkPhysicalDeviceProtectedMemoryFeatures protection{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES,
                                                     nullptr, 7};
  VkPhysicalDeviceMultiviewFeatures multiview{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_FEATURES, &protection, 7, 7,
                                              7};
  VkPhysicalDeviceRayQueryFeaturesKHR unknown{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR, &multiview, 7};
  device().features(&unknown);
  CHECK(unknown.rayQuery == 7);
  CHECK(unknown.pNext == &multiview);
  CHECK(multiview.multiview == VK_TRUE);
  CHECK(protection.protectedMemory == VK_FALSE);
}

TEST_CASE("a list of host copy layouts is cut to the room that it is given", "[device]") {
  VkImageLayout layouts[3] = {};
  VkPhysicalDeviceHostImageCopyProperties copy{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES,
                                               .copySrcLayoutCount = 2,
                                               .pCopySrcLayouts = layouts};
  device().properties(&copy);
  CHECK(copy.copySrcLayoutCount == 2);
  CHECK(copy.copyDstLayoutCount > 2);
  CHECK(layouts[0] == VK_IMAGE_LAYOUT_GENERAL);
  CHECK(layouts[2] == VK_IMAGE_LAYOUT_UNDEFINED);
}

TEST_CASE("an image whose format lacks its usage is not supported", "[device]") {
  VkImageFormatProperties properties{};
  const auto query = [&](VkFormat format, VkImageUsageFlags usage, VkImageCreateFlags flags = 0) {
    return vk().GetPhysicalDeviceImageFormatProperties(device().physical_device, format, VK_IMAGE_TYPE_2D,
                                                       VK_IMAGE_TILING_OPTIMAL, usage, flags, &properties);
  };
  CHECK(query(VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) == VK_SUCCESS);
  CHECK(properties.sampleCounts == (1 | 2 | 4 | 8));
  CHECK(query(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_USAGE_STORAGE_BIT) == VK_ERROR_FORMAT_NOT_SUPPORTED);
  CHECK(properties.maxMipLevels == 0);
  // A view of its blocks as R32G32_UINT has that usage.
  CHECK(query(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_USAGE_STORAGE_BIT,
              VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                  VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) == VK_SUCCESS);
}

TEST_CASE("a format that needs a YCbCr conversion has no buffer features", "[device]") {
  CHECK(device().format_properties(VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16).bufferFeatures == 0);
  CHECK(device().format_properties(VK_FORMAT_G8B8G8R8_422_UNORM).bufferFeatures == 0);
  CHECK(device().format_properties(VK_FORMAT_R10X6_UNORM_PACK16).bufferFeatures != 0);
}

TEST_CASE("private data belongs to one object and one slot, and dies with either", "[device]") {
  const auto make_slot = [] {
    return device().create(COMMAND(vkCreatePrivateDataSlotEXT), COMMAND(vkDestroyPrivateDataSlotEXT),
                           VkPrivateDataSlotCreateInfo{VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO});
  };
  const auto set = [](VkFence fence, VkPrivateDataSlot slot, uint64_t value) {
    COMMAND(vkSetPrivateDataEXT)(device(), VK_OBJECT_TYPE_FENCE, reinterpret_cast<uint64_t>(fence), slot, value);
  };
  const auto get = [](VkFence fence, VkPrivateDataSlot slot) {
    uint64_t value = 1;
    COMMAND(vkGetPrivateDataEXT)(device(), VK_OBJECT_TYPE_FENCE, reinterpret_cast<uint64_t>(fence), slot, &value);
    return value;
  };
  const auto fence = make_fence();
  const auto slot = make_slot();
  set(fence, slot, 5);
  set(fence, make_slot(), 6);
  set(make_fence(), slot, 7);
  CHECK(get(fence, slot) == 5);
  CHECK(get(fence, make_slot()) == 0);
  CHECK(get(make_fence(), slot) == 0);
}

TEST_CASE("a pipeline cache gives a whole header or nothing, and reports its hits", "[device]") {
  const auto cache = device().create(vk().CreatePipelineCache, vk().DestroyPipelineCache,
                                     VkPipelineCacheCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  VkPipelineCacheHeaderVersionOne header{};
  size_t size_bytes = sizeof header - 1;
  CHECK(vk().GetPipelineCacheData(device(), cache, &size_bytes, &header) == VK_INCOMPLETE);
  CHECK(size_bytes == 0);
  size_bytes = sizeof header;
  CHECK(vk().GetPipelineCacheData(device(), cache, &size_bytes, &header) >= VK_SUCCESS);
  CHECK(std::memcmp(header.pipelineCacheUUID, device().properties().pipelineCacheUUID, VK_UUID_SIZE) == 0);

  VkPipelineCreationFeedback feedback{};
  const VkPipelineCreationFeedbackCreateInfo link{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr,
                                                  &feedback};
  client::GraphicsDescription description = constant_pipeline();
  description.cache = cache;
  description.edit = [&](client::GraphicsState& state) { state.rendering.pNext = &link; };
  client::Pipeline::graphics(device(), description);
  CHECK(feedback.flags == VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT);
  client::Pipeline::graphics(device(), description);
  CHECK((feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT) != 0);
}
