// Starts the driver's threads.
#pragma once

#include <functional>
#include <thread>

namespace retriever::os {

// The thread has that name (of up to 15 characters), and takes none of the signals that are sent to the process.
// Where the system refuses it the result is not joinable, and one line says so, once in a process.
std::thread start_thread(const char* name, std::function<void()> run);

}  // namespace retriever::os
