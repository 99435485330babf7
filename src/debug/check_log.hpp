// RETRIEVER_CHECK_LOG, from which `retriever run --check` learns of the errors of every process.
#pragma once

#include <string>
#include <string_view>

namespace retriever::debug {

// An empty file of the log's name with this suffix says that an error did not fit into the log.
constexpr const char* lost_error_suffix = ".incomplete";

// Each does nothing unless checks are on.
void log_checked_process();
// Counts the message for the line at exit, and appends it to the log.
void log_message(std::string_view text, bool is_note);

// For work that the driver refuses or loses: prints "SUBJECT: REASON", with or without checks. A program may ignore the
// result code and go on with a wrong picture, so with checks on the log gets this as an error.
void report_failure(const char* subject, const char* reason) noexcept;

}  // namespace retriever::debug
