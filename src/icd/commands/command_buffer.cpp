#include "icd/commands/command_buffer.hpp"

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/pool.hpp"

namespace retriever::icd {

class CommandPool : public Object<CommandPool, VkCommandPool> {
 public:
  explicit CommandPool(const Allocator& allocator) : buffers(allocator) {}

  Pool<CommandBuffer> buffers;
};

namespace {

uint32_t inherited_view_mask(const VkCommandBufferInheritanceInfo& inheritance) {
  if (const RenderPass* pass = RenderPass::from(inheritance.renderPass)) {
    check_range("subpass", inheritance.subpass, 1, pass->subpasses.size());
    return pass->subpasses[inheritance.subpass].view_mask;
  }
  auto* rendering = find_in_chain<VkCommandBufferInheritanceRenderingInfo>(inheritance.pNext);
  return rendering ? rendering->viewMask : 0;
}

}  // namespace

void CommandBuffer::reset(bool release_memory) {
  static_cast<RecordingState&>(*this) = {};
  list.reset();
  if (release_memory) list.arena().release();
}

VkResult api::create_command_pool(Device& device, const VkCommandPoolCreateInfo&, Callbacks callbacks,
                                  VkCommandPool* handle) {
  return create<CommandPool>(device, callbacks, handle, Allocator(callbacks, device.allocator));
}

void api::destroy_command_pool(Device& device, CommandPool* pool, Callbacks callbacks) {
  destroy(device, pool, callbacks);
}

VkResult api::reset_command_pool(Device&, CommandPool& pool, VkCommandPoolResetFlags flags) {
  for (CommandBuffer* commands : pool.buffers.members()) {
    commands->reset(flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT);
  }
  return VK_SUCCESS;
}

// A pool holds no memory beyond that of its live command buffers.
void api::trim_command_pool(Device&, CommandPool&, VkCommandPoolTrimFlags) {}

VkResult api::allocate_command_buffers(Device& device, const VkCommandBufferAllocateInfo& info,
                                       VkCommandBuffer* handles) {
  const auto make = [&](const Allocator& allocator, size_t) {
    return allocator.make<CommandBuffer>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, device, info.level);
  };
  CommandPool::from(info.commandPool)->buffers.allocate({handles, info.commandBufferCount}, make);
  return VK_SUCCESS;
}

void api::free_command_buffers(Device&, CommandPool& pool, uint32_t count, const VkCommandBuffer* handles) {
  pool.buffers.free({handles, count});
}

VkResult api::reset_command_buffer(CommandBuffer& commands, VkCommandBufferResetFlags flags) {
  commands.reset(flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT);
  return VK_SUCCESS;
}

VkResult api::begin_command_buffer(CommandBuffer& commands, const VkCommandBufferBeginInfo& info) {
  commands.reset(false);
  if (const auto& inspector = commands.device.inspector)
    commands.checks = commands.list.arena().make<CommandChecks>(*inspector, commands.list);
  if (commands.level == VK_COMMAND_BUFFER_LEVEL_SECONDARY &&
      (info.flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)) {
    commands.rendering = {.is_active = true, .view_mask = inherited_view_mask(*info.pInheritanceInfo)};
    commands.draws.dynamic.fragment.locations =
        locations_of(find_in_chain<VkRenderingAttachmentLocationInfo>(info.pInheritanceInfo->pNext));
  }
  return VK_SUCCESS;
}

VkResult api::end_command_buffer(CommandBuffer& commands) {
  if (commands.result == VK_SUCCESS && commands.rendering.target) {
    commands.result = VK_ERROR_UNKNOWN;
    fail_invalid("a render pass instance has not ended");
  }
  return commands.result;
}

void api::cmd_execute_commands(CommandBuffer& commands, uint32_t count, const VkCommandBuffer* handles) {
  for (VkCommandBuffer handle : std::span(handles, count)) {
    const CommandBuffer& secondary = *CommandBuffer::from(handle);
    if (secondary.result != VK_SUCCESS) fail_invalid("the recording of a secondary command buffer failed");
    commands.list.add(exec::ExecuteList{&secondary.list});
  }
}

// The group has one device, so 1 is the only valid mask.
void api::cmd_set_device_mask(CommandBuffer&, uint32_t) {}

}  // namespace retriever::icd
