// Formatted text, and the driver's lines on stderr.
#pragma once

#include <cstdarg>
#include <string>

namespace retriever {

std::string format_list(const char* format, va_list arguments);
std::string format_text(const char* format, ...) __attribute__((format(printf, 1, 2)));

// Writes "retriever: ", the text and a newline in one piece, so that threads do not interleave.
void log_line(const char* format, ...) noexcept __attribute__((format(printf, 1, 2)));

}  // namespace retriever
