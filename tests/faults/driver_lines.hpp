// What the driver writes to stderr while this lives.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <string>

namespace faults {

class DriverLines {
 public:
  DriverLines() { dup2(file_, STDERR_FILENO); }
  DriverLines(const DriverLines&) = delete;
  DriverLines& operator=(const DriverLines&) = delete;
  ~DriverLines() {
    dup2(saved_, STDERR_FILENO);
    close(saved_);
    close(file_);
  }

  std::string text() const {
    std::string text(lseek(file_, 0, SEEK_CUR), '\0');
    text.resize(pread(file_, text.data(), text.size(), 0));
    return text;
  }

 private:
  const int saved_ = dup(STDERR_FILENO);
  const int file_ = memfd_create("stderr", MFD_CLOEXEC);
};

}  // namespace faults
