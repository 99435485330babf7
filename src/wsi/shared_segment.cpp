#include "wsi/shared_segment.hpp"

#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <utility>

namespace retriever::wsi {
namespace {

bool takes_descriptors(const Connection& connection) {
  if (!xcb().has_shm) return false;
  sockaddr_storage address{};
  socklen_t address_bytes = sizeof address;
  getsockname(xcb().get_file_descriptor(connection), reinterpret_cast<sockaddr*>(&address), &address_bytes);
  if (address.ss_family != AF_UNIX) return false;
  // XCB closes a connection that is asked to use an extension which the server lacks.
  const xcb_query_extension_reply_t* extension = xcb().get_extension_data(connection, xcb().shm_id);
  if (!extension || !extension->present) return false;
  const auto version = connection.reply(xcb().shm_query_version_reply, xcb().shm_query_version(connection));
  return version && std::pair<int, int>(version->major_version, version->minor_version) >= std::pair(1, 2);
}

}  // namespace

SharedSegment::SharedSegment(const Connection& connection, size_t size_bytes) : connection_(connection) {
  if (!takes_descriptors(connection)) return;
  const int file = memfd_create("retriever-frame", MFD_CLOEXEC);
  if (file < 0) return;
  void* address = ftruncate(file, static_cast<off_t>(size_bytes)) == 0
                      ? mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                      : MAP_FAILED;
  if (address == MAP_FAILED) {
    close(file);
    return;
  }
  // XCB closes the file. The request fails behind a proxy that passes no descriptors.
  id_ = xcb().generate_id(connection);
  if (connection.succeeds(xcb().shm_attach_fd_checked(connection, id_, file, /*read_only=*/true))) {
    bytes_ = {static_cast<std::byte*>(address), size_bytes};
  } else {
    munmap(address, size_bytes);
  }
}

SharedSegment::~SharedSegment() {
  if (bytes_.empty()) return;
  connection_.ignore_error(xcb().shm_detach_checked(connection_, id_));
  xcb().flush(connection_);
  munmap(bytes_.data(), bytes_.size());
}

}  // namespace retriever::wsi
