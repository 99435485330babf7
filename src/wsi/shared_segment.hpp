// Memory that an X server reads directly, through MIT-SHM.
#pragma once

#include <span>

#include "base/os/mapping.hpp"
#include "wsi/xcb_library.hpp"

namespace retriever::wsi {

// The server gets a file descriptor. A System V identifier, which older servers take, can name a stranger's segment
// when the server is in another container or on another machine.
class SharedSegment {
 public:
  SharedSegment(const Connection& connection, size_t size_bytes);
  SharedSegment(const SharedSegment&) = delete;
  SharedSegment& operator=(const SharedSegment&) = delete;
  ~SharedSegment();

  // Empty where memory cannot be shared with this server.
  std::span<std::byte> bytes() const { return pages_.bytes(); }
  xcb_shm_seg_t id() const { return id_; }

 private:
  Connection connection_;
  os::Mapping pages_;
  xcb_shm_seg_t id_ = 0;
};

}  // namespace retriever::wsi
