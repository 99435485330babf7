#include "base/os/socket.hpp"

#include <poll.h>

namespace retriever::os {

SocketState wait_for_socket(int socket, std::chrono::nanoseconds timeout, bool or_until_writable) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(timeout);
  const timespec limit{.tv_sec = seconds.count(), .tv_nsec = (timeout - seconds).count()};
  pollfd watched{.fd = socket, .events = static_cast<short>(or_until_writable ? POLLIN | POLLOUT : POLLIN)};
  if (ppoll(&watched, 1, &limit, nullptr) <= 0) return SocketState::idle;
  if (watched.revents & (POLLHUP | POLLERR | POLLNVAL)) return SocketState::closed;
  return watched.revents & POLLIN ? SocketState::readable : SocketState::idle;
}

}  // namespace retriever::os
