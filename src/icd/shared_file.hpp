// The files through which memory, fences and semaphores reach other processes: Vulkan's opaque descriptors.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/os/file.hpp"
#include "base/os/mapping.hpp"

namespace retriever::icd {

// Each of these prints a line and throws a Failure where it cannot do its work.

// Opens `file` as that many zeros.
os::Mapping map_new_file(os::File& file, const char* label, uint64_t size_bytes, VkResult refusal);
// The descriptor stays the application's.
os::Mapping map_imported_file(int descriptor, uint64_t size_bytes);
// A new descriptor, for the application.
int export_descriptor(const os::File& file);

[[noreturn]] void refuse_file(int descriptor, const char* reason);
void require_opaque_type(bool is_opaque_descriptor);

}  // namespace retriever::icd
