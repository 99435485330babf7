// Memory, fences and semaphores that reach another process as file descriptors.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <filesystem>

#include "icd/support/devices.hpp"
#include "icd/support/queues.hpp"

using namespace support;

namespace {

constexpr auto memory_type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto fence_type = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto semaphore_type = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr VkDeviceSize memory_bytes = 256;
// The other process has the memory, a timeline, a binary semaphore and a fence, from this descriptor on.
constexpr int first_inherited = 200;

const client::Device& gpu() { return desktop_device(); }
const client::Api& vk() { return gpu().vk; }

client::Owned<VkFence> make_fence(VkFenceCreateFlags flags = 0) {
  const VkExportFenceCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, fence_type};
  return gpu().create(vk().CreateFence, vk().DestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &exported, flags});
}

client::Owned<VkSemaphore> make_exportable(VkSemaphoreType type) {
  const VkExportSemaphoreCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr, semaphore_type};
  return make_semaphore(gpu(), type, &exported);
}

client::Owned<VkDeviceMemory> make_memory() {
  const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, memory_type};
  return gpu().allocate({memory_bytes, 0, 1}, 0, &exported);
}

client::Owned<VkDeviceMemory> import_memory(int descriptor, VkDeviceSize size_bytes = memory_bytes) {
  const VkImportMemoryFdInfoKHR info{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, memory_type, descriptor};
  return gpu().allocate({size_bytes, 0, 1}, 0, &info);
}

template <class Info, class Command>
int export_with(Command command, const Info& info) {
  int descriptor = -1;
  client::check(command(gpu(), &info, &descriptor));
  return descriptor;
}

int descriptor_of(VkDeviceMemory memory) {
  return export_with(DESKTOP_COMMAND(vkGetMemoryFdKHR),
                     VkMemoryGetFdInfoKHR{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, memory, memory_type});
}

int descriptor_of(VkFence fence) {
  return export_with(DESKTOP_COMMAND(vkGetFenceFdKHR),
                     VkFenceGetFdInfoKHR{VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, fence, fence_type});
}

int descriptor_of(VkSemaphore semaphore) {
  return export_with(
      DESKTOP_COMMAND(vkGetSemaphoreFdKHR),
      VkSemaphoreGetFdInfoKHR{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore, semaphore_type});
}

VkResult import_into(VkFence fence, int descriptor, VkFenceImportFlags flags = 0) {
  const VkImportFenceFdInfoKHR info{
      VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR, nullptr, fence, flags, fence_type, descriptor};
  return DESKTOP_COMMAND(vkImportFenceFdKHR)(gpu(), &info);
}

VkResult import_into(VkSemaphore semaphore, int descriptor) {
  const VkImportSemaphoreFdInfoKHR info{
      VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, nullptr, semaphore, 0, semaphore_type, descriptor};
  return DESKTOP_COMMAND(vkImportSemaphoreFdKHR)(gpu(), &info);
}

client::Owned<VkBuffer> buffer_in(VkDeviceMemory memory) {
  const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                  memory_type};
  auto buffer =
      gpu().create(vk().CreateBuffer, vk().DestroyBuffer,
                   {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, memory_bytes, client::any_buffer_usage});
  client::check(vk().BindBufferMemory(gpu(), buffer, memory, 0));
  return buffer;
}

// Copies a word to the next.
auto passing_on(VkBuffer buffer, VkDeviceSize word) {
  return [=](VkCommandBuffer commands) {
    const VkBufferCopy copy{word * 4, word * 4 + 4, 4};
    vk().CmdCopyBuffer(commands, buffer, buffer, 1, &copy);
  };
}

pid_t start_partner(const std::vector<int>& descriptors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (size_t n = 0; n < descriptors.size(); ++n)
    posix_spawn_file_actions_adddup2(&actions, descriptors[n], first_inherited + int(n));
  std::string program = "/proc/self/exe";
  std::string tag = "[partner]";
  char* const arguments[] = {program.data(), tag.data(), nullptr};
  pid_t partner = 0;
  REQUIRE(posix_spawn(&partner, program.c_str(), &actions, nullptr, arguments, environ) == 0);
  posix_spawn_file_actions_destroy(&actions);
  for (const int descriptor : descriptors) close(descriptor);
  return partner;
}

auto count_descriptors() { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); }

}  // namespace

TEST_CASE("the other process of the next test", "[.][partner]") {
  const auto memory = import_memory(first_inherited);
  const auto timeline = make_semaphore(gpu(), VK_SEMAPHORE_TYPE_TIMELINE);
  const auto binary = make_semaphore(gpu(), VK_SEMAPHORE_TYPE_BINARY);
  const auto fence = make_fence();
  REQUIRE(import_into(timeline, first_inherited + 1) == VK_SUCCESS);
  REQUIRE(import_into(binary, first_inherited + 2) == VK_SUCCESS);
  REQUIRE(import_into(fence, first_inherited + 3) == VK_SUCCESS);
  const auto buffer = buffer_in(memory);
  Lane lane(gpu(), 0, 0);
  lane.submit({{binary}}, passing_on(buffer, 1), {{timeline, 2}});
  lane.submit({{timeline, 3}}, passing_on(buffer, 3), {}, fence);
  CHECK(lane.wait() == VK_SUCCESS);
}

TEST_CASE("two processes take turns in shared memory, by shared semaphores and a fence", "[queues]") {
  const auto memory = make_memory();
  const auto timeline = make_exportable(VK_SEMAPHORE_TYPE_TIMELINE);
  const auto binary = make_exportable(VK_SEMAPHORE_TYPE_BINARY);
  const auto fence = make_fence();
  const auto buffer = buffer_in(memory);
  void* mapped = nullptr;
  client::check(vk().MapMemory(gpu(), memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  const std::span words(static_cast<uint32_t*>(mapped), 5);
  words[0] = 42;
  Lane lane(gpu(), 0, 0);
  lane.submit({}, passing_on(buffer, 0), {{binary}});
  lane.submit({{timeline, 2}}, passing_on(buffer, 2), {{timeline, 3}});
  const pid_t partner =
      start_partner({descriptor_of(memory), descriptor_of(timeline), descriptor_of(binary), descriptor_of(fence)});
  CHECK(vk().WaitForFences(gpu(), 1, fence.address(), VK_TRUE, 60'000'000'000) == VK_SUCCESS);
  CHECK(std::ranges::count(words, 42) == 5);
  int status = -1;
  waitpid(partner, &status, 0);
  REQUIRE(status == 0);
  CHECK(lane.wait() == VK_SUCCESS);
}

TEST_CASE("a temporary payload lasts until the fence is reset", "[queues]") {
  const auto signalled = make_fence(VK_FENCE_CREATE_SIGNALED_BIT);
  const auto fence = make_fence();
  REQUIRE(import_into(fence, descriptor_of(signalled), VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
  CHECK(vk().GetFenceStatus(gpu(), fence) == VK_SUCCESS);
  vk().ResetFences(gpu(), 1, fence.address());
  CHECK(vk().GetFenceStatus(gpu(), fence) == VK_NOT_READY);
  CHECK(vk().GetFenceStatus(gpu(), signalled) == VK_SUCCESS);
}

TEST_CASE("a descriptor that is closed, foreign or of another kind is refused and left as it was", "[queues]") {
  gpu();
  const auto count_before = count_descriptors();
  {
    const auto fence = make_fence();
    const auto memory = make_memory();
    const auto semaphore = make_exportable(VK_SEMAPHORE_TYPE_BINARY);
    for (const int foreign :
         {open("/proc/self/exe", O_RDONLY | O_CLOEXEC), descriptor_of(memory), descriptor_of(semaphore)}) {
      CHECK(import_into(fence, foreign) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
      CHECK_THROWS_AS(import_memory(foreign, memory_bytes + 1), client::Error);
      CHECK(close(foreign) == 0);
      CHECK(import_into(semaphore, foreign) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    }
    CHECK(import_into(fence, -1) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(import_into(fence, descriptor_of(fence)) == VK_SUCCESS);
    import_memory(descriptor_of(memory));
  }
  CHECK(count_descriptors() == count_before);
}

TEST_CASE("the budget counts the memory in use, and is no more than the heap", "[queues]") {
  const auto ask = [] {
    const auto command = reinterpret_cast<PFN_vkGetPhysicalDeviceMemoryProperties2>(
        client::loader()(gpu().instance, "vkGetPhysicalDeviceMemoryProperties2"));
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
    command(gpu().physical_device, &properties);
    CHECK(budget.heapBudget[0] > 0);
    CHECK(budget.heapBudget[0] <= properties.memoryProperties.memoryHeaps[0].size);
    return budget.heapUsage[0];
  };
  const VkDeviceSize before = ask();
  {
    const auto memory = make_memory();
    CHECK(ask() == before + memory_bytes);
  }
  CHECK(ask() == before);
}
