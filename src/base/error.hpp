// The one exception of the driver. Entry points turn it into a result code and a line on stderr.
#pragma once

#include <stdexcept>
#include <string>

namespace retriever {

class Error : public std::runtime_error {
 public:
  enum class Kind {
    unsupported,  // Valid input that the driver cannot do.
    invalid,      // Input that breaks a rule of Vulkan or SPIR-V.
    internal,     // A fault of the driver.
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

[[noreturn]] void fail_unsupported(const char* format, ...) __attribute__((format(printf, 1, 2)));
[[noreturn]] void fail_invalid(const char* format, ...) __attribute__((format(printf, 1, 2)));
[[noreturn]] void fail_internal(const char* format, ...) __attribute__((format(printf, 1, 2)));

}  // namespace retriever
