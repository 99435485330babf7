#include "base/log.hpp"

#include <cstdio>

#include "base/os/process.hpp"

namespace retriever {

std::string format_list(const char* format, va_list arguments) {
  va_list measured;
  va_copy(measured, arguments);
  const int length = std::vsnprintf(nullptr, 0, format, measured);
  va_end(measured);
  std::string text(length > 0 ? length : 0, '\0');
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  return text;
}

std::string format_text(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::string text = format_list(format, arguments);
  va_end(arguments);
  return text;
}

void log_line(const char* format, ...) noexcept {
  va_list arguments;
  va_start(arguments, format);
  try {
    os::write_to_stderr("retriever: " + format_list(format, arguments) + "\n");
  } catch (const std::bad_alloc&) {
    char line[256];
    std::snprintf(line, sizeof line, "retriever: out of memory while reporting \"%.200s\"\n", format);
    os::write_to_stderr(line);
  }
  va_end(arguments);
}

}  // namespace retriever
