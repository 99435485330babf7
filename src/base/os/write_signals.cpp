#include "base/os/write_signals.hpp"

#include <pthread.h>

#include <cerrno>

namespace retriever::os {

WriteSignalsDropped::WriteSignalsDropped() {
  sigset_t both;
  sigemptyset(&both);
  sigaddset(&both, SIGXFSZ);
  sigaddset(&both, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &both, &saved_mask_);
  sigpending(&pending_before_);
  errno = 0;
}

WriteSignalsDropped::~WriteSignalsDropped() {
  const int reason = errno;
  const int caused = reason == EFBIG ? SIGXFSZ : SIGPIPE;
  // One that was pending already is the application's, and ours has merged with it.
  if ((reason == EFBIG || reason == EPIPE) && !sigismember(&pending_before_, caused)) {
    sigset_t taken;
    sigemptyset(&taken);
    sigaddset(&taken, caused);
    const timespec no_wait{};
    sigtimedwait(&taken, nullptr, &no_wait);
  }
  pthread_sigmask(SIG_SETMASK, &saved_mask_, nullptr);
  errno = reason;
}

}  // namespace retriever::os
