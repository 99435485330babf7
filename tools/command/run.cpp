// retriever run: runs a program on the driver.
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>

#include "base/log.hpp"
#include "base/settings.hpp"
#include "command/manifest.hpp"
#include "command/outputs.hpp"
#include "debug/check_log.hpp"

namespace retriever::command {
namespace {

constexpr int forwarded_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};

[[noreturn]] void become(char** program) {
  execvp(program[0], program);
  const int error = errno;
  log_line("cannot run %s: %s", program[0], std::strerror(error));
  _exit(error == ENOENT ? 127 : 126);
}

// As a shell gives it.
int status_of(char** program) {
  sigset_t awaited;
  sigset_t before;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  for (const int number : forwarded_signals) sigaddset(&awaited, number);
  // Where the caller ignores this one, the child's status would be lost.
  std::signal(SIGCHLD, SIG_DFL);
  sigprocmask(SIG_BLOCK, &awaited, &before);
  const pid_t child = fork();
  if (child < 0) fail_with_errno("start", program[0]);
  if (child == 0) {
    sigprocmask(SIG_SETMASK, &before, nullptr);
    become(program);
  }
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    siginfo_t received;
    const int number = sigwaitinfo(&awaited, &received);
    // The terminal sends its keys' signals to the program as well.
    const bool is_key = (number == SIGINT || number == SIGQUIT) && received.si_code == SI_KERNEL;
    if (number > 0 && number != SIGCHLD && !is_key) kill(child, number);
  }
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

void create_file(const Path& path, int flags) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | flags, 0666);
  if (file < 0) fail_with_errno("write", path);
  close(file);
}

// Where the program and all its children leave their messages, whatever becomes of their stderr.
class CheckLog {
 public:
  CheckLog() {
    if (const char* given = std::getenv("RETRIEVER_CHECK_LOG"); given && *given) {
      path_ = std::filesystem::absolute(given);
      create_file(path_, O_APPEND | O_NONBLOCK);
      if (!std::filesystem::is_regular_file(path_))
        throw Failure("--check needs RETRIEVER_CHECK_LOG to be a plain file");
      start_bytes_ = std::filesystem::file_size(path_);
      unlink(lost_error_mark().c_str());
    } else {
      std::string name = temporary_name();
      const int file = mkstemp(name.data());
      if (file < 0) fail_with_errno("create the log of --check in", Path(name).parent_path());
      close(file);
      path_ = name;
      is_temporary_ = true;
    }
    setenv("RETRIEVER_CHECK_LOG", path_.c_str(), 1);
  }
  CheckLog(const CheckLog&) = delete;
  CheckLog& operator=(const CheckLog&) = delete;
  ~CheckLog() {
    if (is_temporary_) unlink(path_.c_str());
    unlink(lost_error_mark().c_str());
  }

  bool lacks_an_error() const { return std::filesystem::exists(lost_error_mark()); }

  // Of the lines that have been added.
  size_t count(std::string_view start) const {
    std::ifstream file(path_);
    if (!file) fail_with_errno("read the log of --check,", path_);
    file.seekg(static_cast<std::streamoff>(start_bytes_));
    size_t found = 0;
    for (std::string line; std::getline(file, line);) found += line.starts_with(start) ? 1 : 0;
    return found;
  }

 private:
  std::string lost_error_mark() const { return path_.native() + debug::lost_error_suffix; }

  Path path_;
  uintmax_t start_bytes_ = 0;
  bool is_temporary_ = false;
};

// The driver ignores a value with one wrong word, and the job would then pass unchecked.
void switch_checks_on() {
  const char* given = std::getenv("RETRIEVER_DEBUG");
  const std::string words = given && *given ? std::string(given) + ",check" : "check";
  const std::string entry = "RETRIEVER_DEBUG=" + words;
  const char* const environment[] = {entry.c_str(), nullptr};
  std::vector<std::string> complaints;
  if (!parse_settings(environment, {}, complaints).debug_check)
    throw Failure("the driver would be " + complaints.front());
  setenv("RETRIEVER_DEBUG", words.c_str(), 1);
}

int run_checked(char** program) {
  switch_checks_on();
  const CheckLog log;
  const int status = status_of(program);
  if (status != 0) return status;
  if (log.lacks_an_error()) {
    log_line("failing because of errors that could not be written to the check log");
    return 1;
  }
  if (log.count("retriever: ") == 0) log_line("nothing was checked: the program created no device on this driver");
  const size_t errors = log.count("retriever: error: ");
  if (errors == 0) return 0;
  log_line("failing because of %zu error%s", errors, errors == 1 ? "" : "s");
  return 1;
}

}  // namespace

int run(const RunOptions& options, char** program) {
  const Path manifest = find_manifest();
  library_of(manifest);
  select_driver(manifest);
  const Outputs outputs(options);
  const int status = options.checks ? run_checked(program) : status_of(program);
  outputs.list_traces();
  return status;
}

}  // namespace retriever::command
