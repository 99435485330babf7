// The driver in a container with a memory limit. It is a program of its own, since it replaces open.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <string_view>

#include "client/device.hpp"

namespace {

constexpr std::pair<std::string_view, std::string_view> container_files[] = {
    {"/proc/self/cgroup", "0::/job\n"},
    {"/proc/self/mountinfo", "30 20 0:26 / /groups rw - cgroup2 cgroup2 rw\n"},
    {"/groups/job/memory.max", "268435456\n"},
};

}  // namespace

[[gnu::visibility("default")]] int open_in_container(const char* path, int flags, int mode) __asm__("open64");
[[gnu::visibility("default"), gnu::alias("open64")]] int also_open(const char*, int, int) __asm__("open");

int open_in_container(const char* path, int flags, int mode) {
  for (const auto& [name, text] : container_files) {
    if (name != path) continue;
    const int file = memfd_create("container", MFD_CLOEXEC);
    return pwrite(file, text.data(), text.size(), 0) > 0 ? file : -1;
  }
  return openat(AT_FDCWD, path, flags, mode);
}

TEST_CASE("the heap is three quarters of the container's memory, and more is refused with a code") {
  constexpr VkDeviceSize mebibyte = 1 << 20;
  const client::Device device;
  VkPhysicalDeviceMemoryProperties properties;
  device.vk.GetPhysicalDeviceMemoryProperties(device.physical_device, &properties);
  CHECK(properties.memoryHeaps[0].size == 192 * mebibyte);

  const auto most = device.allocate({150 * mebibyte, 1, 1}, 0);
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 50 * mebibyte};
  VkDeviceMemory more = VK_NULL_HANDLE;
  CHECK(device.vk.AllocateMemory(device, &info, nullptr, &more) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
}
