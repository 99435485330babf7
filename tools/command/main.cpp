// The command line of `retriever`. tools/retriever.1 describes it.
#include <cstdio>
#include <string_view>
#include <vector>

#include "base/log.hpp"
#include "command/commands.hpp"
#include "command_build.hpp"

namespace retriever::command {
namespace {

constexpr const char* help = R"(Usage: retriever run [--check] [--trace FILE] [--dump DIR] -- PROGRAM [ARGUMENT...]
       retriever view [-o PAGE] FILE
       retriever info
       retriever --help | --version

Runs programs on the Retriever Vulkan driver, and shows what is wrong with their draws.

run     Runs PROGRAM on the driver, and passes on its exit status.
  --check         say what is wrong with each draw, and fail if there is an error
  --trace FILE    write what each vertex fetched (RETRIEVER_TRACE_DRAWS=3,10-20 selects draws)
  --dump DIR      write each pass's attachments as PNG
view    Turns the trace FILE into one HTML page.
  -o, --output PAGE   where to write it (default: FILE with the suffix .html)
info    Shows the build, the CPU path and the settings, or why the driver does not load.
)";

struct HelpWanted {};

[[noreturn]] void fail_usage(const std::string& text) { throw Failure(text + "; see retriever --help"); }

// Walks a list of words that ends with a null.
class Words {
 public:
  explicit Words(char** first) : next_(first) {}

  char** rest() const { return next_; }
  bool is_at_end() const { return *next_ == nullptr; }
  std::string take() { return *next_++; }

  bool take_flag(std::string_view name) {
    if (is_at_end() || *next_ != name) return false;
    ++next_;
    return true;
  }

  // Takes NAME VALUE or NAME=VALUE.
  bool take_path(const std::string& name, Path& value) {
    if (take_flag(name)) {
      value = is_at_end() || std::string_view(*next_).starts_with("--") ? "" : take();
    } else if (std::string_view(*next_).starts_with(name + "=")) {
      value = take().substr(name.size() + 1);
    } else {
      return false;
    }
    if (value.empty()) fail_usage(name + " needs a path");
    return true;
  }

  // Whether an option comes next. After "--" none does.
  bool has_option() {
    has_ended_options_ = has_ended_options_ || take_flag("--");
    if (has_ended_options_ || is_at_end()) return false;
    if (take_flag("--help") || take_flag("-h")) throw HelpWanted{};
    return **next_ == '-';
  }

  [[noreturn]] void refuse_option() { fail_usage("unknown option " + take()); }

 private:
  char** next_;
  bool has_ended_options_ = false;
};

int parse_run(Words& words) {
  RunOptions options;
  while (words.has_option()) {
    if (words.take_flag("--check")) {
      options.checks = true;
    } else if (!words.take_path("--trace", options.trace) && !words.take_path("--dump", options.dump)) {
      words.refuse_option();
    }
  }
  if (words.is_at_end()) fail_usage("run needs a program, as in: retriever run --check -- ./game");
  return run(options, words.rest());
}

void parse_view(Words& words) {
  std::vector<Path> traces;
  Path page;
  while (!words.is_at_end()) {
    if (words.has_option()) {
      if (!words.take_path("-o", page) && !words.take_path("--output", page)) words.refuse_option();
    } else if (!words.is_at_end()) {
      traces.emplace_back(words.take());
    }
  }
  if (traces.size() != 1) fail_usage("view needs one trace");
  view(traces[0], page);
}

int parse(Words words) {
  if (words.take_flag("run")) return parse_run(words);
  if (words.take_flag("view")) {
    parse_view(words);
  } else if (words.take_flag("info")) {
    if (words.has_option() || !words.is_at_end()) fail_usage("info takes no arguments");
    info();
  } else if (words.take_flag("--version")) {
    std::puts("retriever " RETRIEVER_VERSION);
  } else if (words.has_option()) {
    words.refuse_option();
  } else {
    fail_usage((words.is_at_end() ? "" : "unknown command " + words.take() + ": ") +
               "the commands are run, view and info");
  }
  return 0;
}

}  // namespace
}  // namespace retriever::command

int main(int count, char** arguments) {
  using namespace retriever::command;
  try {
    return parse(Words(arguments + (count > 0 ? 1 : 0)));
  } catch (const HelpWanted&) {
    std::fputs(help, stdout);
    return 0;
  } catch (const std::bad_alloc&) {
    retriever::log_line("out of memory");
  } catch (const std::exception& error) {
    retriever::log_line("%s", error.what());
  }
  return 2;
}
