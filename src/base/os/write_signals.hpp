// Keeps a failed write from ending the application.
#pragma once

#include <csignal>

namespace retriever::os {

// A write past `ulimit -f` raises SIGXFSZ, and one into a pipe without a reader raises SIGPIPE. While this lives,
// those that this thread causes are dropped, and the write only fails. The application's handlers stay as they are.
class WriteSignalsDropped {
 public:
  WriteSignalsDropped();
  WriteSignalsDropped(const WriteSignalsDropped&) = delete;
  WriteSignalsDropped& operator=(const WriteSignalsDropped&) = delete;
  ~WriteSignalsDropped();

 private:
  sigset_t saved_mask_;
  sigset_t pending_before_;
};

}  // namespace retriever::os
