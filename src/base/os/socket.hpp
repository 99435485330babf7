// Waits for a socket that someone else reads and writes.
#pragma once

#include <chrono>
#include <cstdint>

namespace retriever::os {

enum class SocketState : uint8_t { idle, readable, closed };

// Returns when there is something to read, the peer has gone, or the time is over. A signal also ends the wait, and so
// does room to write if that is asked for. A socket whose peer has gone is closed, even with bytes left to read.
SocketState wait_for_socket(int socket, std::chrono::nanoseconds timeout, bool or_until_writable = false);

}  // namespace retriever::os
