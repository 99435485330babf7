// The three things that `retriever` does. Each throws a Failure for what ends it with one line.
#pragma once

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace retriever::command {

using Path = std::filesystem::path;

struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void fail_with_errno(const char* action, const Path& path) {
  const char* reason = std::strerror(errno);
  throw Failure(std::string("cannot ") + action + " " + path.string() + ": " + reason);
}

struct RunOptions {
  bool checks = false;
  Path trace;  // Empty when it is not wanted, as is the next.
  Path dump;
};

// `program` ends with a null. Returns the command's exit status.
int run(const RunOptions& options, char** program);
// An empty `page` stands for the trace's name with the suffix .html.
void view(const Path& trace, Path page);
void info();

}  // namespace retriever::command
