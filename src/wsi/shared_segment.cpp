#include "wsi/shared_segment.hpp"

#include <utility>

#include "base/os/file.hpp"

namespace retriever::wsi {
namespace {

bool takes_descriptors(const Connection& connection) {
  if (!xcb().has_shm || !os::socket_carries_files(xcb().get_file_descriptor(connection))) return false;
  // XCB closes a connection that is asked to use an extension which the server lacks.
  const xcb_query_extension_reply_t* extension = xcb().get_extension_data(connection, xcb().shm_id);
  if (!extension || !extension->present) return false;
  const auto version = connection.reply(xcb().shm_query_version_reply, xcb().shm_query_version(connection));
  return version && std::pair<int, int>(version->major_version, version->minor_version) >= std::pair(1, 2);
}

}  // namespace

SharedSegment::SharedSegment(const Connection& connection, size_t size_bytes) : connection_(connection) {
  if (!takes_descriptors(connection)) return;
  os::File file = os::File::in_memory("retriever-frame", size_bytes);
  os::Mapping pages = file.is_open() ? os::Mapping::shared(file, size_bytes) : os::Mapping();
  if (!pages) return;
  // XCB closes the file. The request fails behind a proxy that passes no descriptors.
  id_ = xcb().generate_id(connection);
  if (connection.succeeds(xcb().shm_attach_fd_checked(connection, id_, file.release(), /*read_only=*/true))) {
    pages_ = std::move(pages);
  }
}

SharedSegment::~SharedSegment() {
  if (!pages_) return;
  connection_.ignore_error(xcb().shm_detach_checked(connection_, id_));
  xcb().flush(connection_);
}

}  // namespace retriever::wsi
