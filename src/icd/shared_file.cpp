#include "icd/shared_file.hpp"

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/log.hpp"
#include "icd/failure.hpp"

namespace retriever::icd {

os::Mapping map_new_file(os::File& file, const char* label, uint64_t size_bytes, VkResult refusal) {
  file = os::File::in_memory(label, size_bytes);
  os::Mapping mapping = file.is_open() && file.fix_size() ? os::Mapping::shared(file, size_bytes) : os::Mapping();
  if (mapping) return mapping;
  log_line("no file to export can be made: %s", std::strerror(errno));
  throw Failure{refusal};
}

// A file that could shrink would take its pages from under the driver.
os::Mapping map_imported_file(int descriptor, uint64_t size_bytes) {
  os::File file(descriptor);
  const std::optional<os::FileStatus> status = file.status();
  const char* const fault = !status                           ? "it is not open"
                            : !file.has_fixed_size()          ? "it was not exported by this driver"
                            : status->size_bytes < size_bytes ? "it holds fewer bytes than are needed"
                                                              : nullptr;
  os::Mapping mapping = fault ? os::Mapping() : os::Mapping::shared(file, size_bytes);
  file.release();
  if (!mapping) refuse_file(descriptor, fault ? fault : std::strerror(errno));
  return mapping;
}

int export_descriptor(const os::File& file) {
  if (!file.is_open()) fail_invalid("the object was not created to be exported as an opaque file descriptor");
  if (os::File copy = file.duplicate(); copy.is_open()) return copy.release();
  log_line("no file descriptor can be exported: %s", std::strerror(errno));
  throw Failure{VK_ERROR_TOO_MANY_OBJECTS};
}

void refuse_file(int descriptor, const char* reason) {
  log_line("file descriptor %d cannot be imported: %s", descriptor, reason);
  throw Failure{VK_ERROR_INVALID_EXTERNAL_HANDLE};
}

void require_opaque_type(bool is_opaque_descriptor) {
  if (is_opaque_descriptor) return;
  log_line("the only type of file descriptor that is supported is OPAQUE_FD");
  throw Failure{VK_ERROR_INVALID_EXTERNAL_HANDLE};
}

}  // namespace retriever::icd
