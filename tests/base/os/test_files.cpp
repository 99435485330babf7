#include <sys/resource.h>
#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <csignal>

#include "base/os/folder.hpp"
#include "base/os/temporary_folder.hpp"

using namespace retriever;
using namespace retriever::os;

namespace {

// Nothing may be reported while it lives, since the test's own output can be a file.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t size_bytes) {
    getrlimit(RLIMIT_FSIZE, &saved_);
    const rlimit lowered{size_bytes, saved_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &lowered);
  }
  ~FileSizeLimit() { setrlimit(RLIMIT_FSIZE, &saved_); }

 private:
  rlimit saved_{};
};

}  // namespace

TEST_CASE("each access keeps, empties or refuses a file that exists") {
  const TemporaryFolder folder;
  const std::string path = folder.path / "file";
  CHECK(!File(path, Access::read).is_open());
  CHECK(File(path, Access::create).write_all("abc"));
  CHECK(!File(path, Access::create).is_open());
  CHECK(File(path, Access::write).write_all("x"));
  CHECK(File(path, Access::append).write_all("d"));
  CHECK(read_text(path) == "xbcd");
  const std::string longer(10'000, 'y');
  CHECK(File(path, Access::update).write_all(longer));
  CHECK(read_text(path) == longer);
  CHECK(File(path, Access::replace).status().value().size_bytes == 0);
}

TEST_CASE("a lock is held until its file is closed") {
  const TemporaryFolder folder;
  File first(folder.path / "file", Access::write);
  const File second(folder.path / "file", Access::write);
  CHECK(first.try_lock());
  CHECK(!second.try_lock());
  first = File();
  CHECK(second.try_lock());
}

TEST_CASE("a folder lists, renames and removes its files, and follows no link") {
  const TemporaryFolder temporary;
  const std::string path = temporary.path / "a" / "b";
  make_folders(path, Privacy::owner_only);
  const Folder folder(path);
  CHECK(!folder.status().value().others_may_write);
  CHECK(folder.open("draft", Access::create).write_all("abc"));
  CHECK(folder.rename("draft", "final"));
  CHECK(folder.names() == std::vector<std::string>{"final"});
  std::filesystem::create_symlink("final", path + "/link");
  CHECK(!folder.open("link", Access::read).is_open());
  CHECK(!folder.status_of("link").value().is_regular);
  CHECK(folder.status_of("final").value().size_bytes == 3);
  folder.remove("final");
  CHECK(!exists(path + "/final"));
}

TEST_CASE("a file that outgrows the limit on sizes fails, without a signal") {
  const TemporaryFolder folder;
  const File file(folder.path / "file", Access::append);
  const auto fails_for_size = [](auto action) {
    const FileSizeLimit limit(100);
    return !action() && errno == EFBIG;
  };
  CHECK(fails_for_size([&] { return file.write_all(std::string(101, 'x')); }));
  CHECK(file.status().value().size_bytes == 100);
  CHECK(fails_for_size([&] { return file.write_all("x"); }));
  CHECK(fails_for_size([&] { return file.resize(101); }));
  CHECK(fails_for_size([&] { return File::in_memory("test", 101).is_open(); }));
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  CHECK(!sigismember(&blocked, SIGXFSZ));
}

TEST_CASE("a write to a pipe without a reader fails, without a signal") {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  close(ends[0]);
  const File file(ends[1]);
  CHECK(file.resize(0));
  const auto earlier = std::signal(SIGPIPE, SIG_DFL);
  CHECK(!file.write_all("x"));
  std::signal(SIGPIPE, earlier);
}
