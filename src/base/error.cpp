#include "base/error.hpp"

#include "base/log.hpp"

namespace retriever {

#define RETRIEVER_DEFINE_FAILURE(kind)                          \
  void fail_##kind(const char* format, ...) {                   \
    va_list arguments;                                          \
    va_start(arguments, format);                                \
    const std::string message = format_list(format, arguments); \
    va_end(arguments);                                          \
    throw Error(Error::Kind::kind, message);                    \
  }

RETRIEVER_DEFINE_FAILURE(unsupported)
RETRIEVER_DEFINE_FAILURE(invalid)
RETRIEVER_DEFINE_FAILURE(internal)

}  // namespace retriever
