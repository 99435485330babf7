// Starts the driver's threads, and knows when a fork has left them behind.
#pragma once

#include <functional>
#include <thread>

namespace retriever::os {

// The thread has that name (of up to 15 characters) and a roomy stack, may run on all of the process's cores, and takes
// none of the signals that are sent to the process.
// Where the system refuses it the result is not joinable, and one line says so, once in a process.
std::thread start_thread(const char* name, std::function<void()> run);

// It changes in the child of a fork at which such a thread was running. The child does not have that thread, so
// whatever was made in an earlier generation may wait for it, or for a lock that it held, for ever.
unsigned thread_generation();

// Calls the first before every fork, and the second after it in both processes.
void around_fork(void (*before)(), void (*after)());

}  // namespace retriever::os
