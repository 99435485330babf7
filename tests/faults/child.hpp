// Runs part of a test in a forked child, where a crash or a hang becomes a result.
#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace faults {

// The status that `work` returns, or minus the signal that ends the child. An exception gives 99.
template <class Work>
int status_of_child(const Work& work) {
  const pid_t child = fork();
  if (child == 0) {
    for (const int caught_by_catch2 : {SIGSEGV, SIGABRT, SIGILL}) std::signal(caught_by_catch2, SIG_DFL);
    alarm(120);
    try {
      _exit(work());
    } catch (...) {
      _exit(99);
    }
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

}  // namespace faults
