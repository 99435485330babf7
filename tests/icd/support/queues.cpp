#include "icd/support/queues.hpp"

namespace support {
namespace {

struct Points {
  explicit Points(const std::vector<Point>& points) : count(uint32_t(points.size())) {
    for (const Point& point : points) {
      semaphores.push_back(point.semaphore);
      values.push_back(point.value);
    }
  }

  uint32_t count;
  std::vector<VkSemaphore> semaphores;
  std::vector<uint64_t> values;
};

}  // namespace

client::Owned<VkSemaphore> make_semaphore(const client::Device& device, VkSemaphoreType type, const void* next) {
  const VkSemaphoreTypeCreateInfo typed{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, next, type};
  return device.create(device.vk.CreateSemaphore, device.vk.DestroySemaphore,
                       {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typed});
}

Lane::Lane(const client::Device& device, uint32_t family, uint32_t index)
    : device_(device),
      pool_(device.create(device.vk.CreateCommandPool, device.vk.DestroyCommandPool,
                          {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, family})) {
  device.vk.GetDeviceQueue(device, family, index, &queue_);
}

void Lane::submit(const std::vector<Point>& waits, const std::function<void(VkCommandBuffer)>& record,
                  const std::vector<Point>& signals, VkFence fence) {
  const client::Api& vk = device_.vk;
  const VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool_,
                                               VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  VkCommandBuffer commands = VK_NULL_HANDLE;
  client::check(vk.AllocateCommandBuffers(device_, &allocation, &commands));
  client::check(vk.BeginCommandBuffer(commands, &begin));
  if (record) record(commands);
  client::check(vk.EndCommandBuffer(commands));

  const Points before(waits);
  const Points after(signals);
  const std::vector<VkPipelineStageFlags> stages(before.count, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  const VkTimelineSemaphoreSubmitInfo values{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                             nullptr,
                                             before.count,
                                             before.values.data(),
                                             after.count,
                                             after.values.data()};
  const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          &values,
                          before.count,
                          before.semaphores.data(),
                          stages.data(),
                          1,
                          &commands,
                          after.count,
                          after.semaphores.data()};
  client::check(vk.QueueSubmit(queue_, 1, &info, fence));
}

VkResult Lane::wait(uint64_t timeout_ns) {
  const client::Api& vk = device_.vk;
  fences_.push_back(device_.create(vk.CreateFence, vk.DestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}));
  client::check(vk.QueueSubmit(queue_, 0, nullptr, fences_.back()));
  return vk.WaitForFences(device_, 1, fences_.back().address(), VK_TRUE, timeout_ns);
}

}  // namespace support
