#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <fstream>
#include <thread>

#include "jit/cache/disk_cache.hpp"
#include "jit/counter_routine.hpp"

namespace retriever::jit::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  return files;
}

CodeRecord record_for(uint64_t number, size_t size_bytes = 100) {
  return {hash_object(number), {std::vector<std::byte>(size_bytes, std::byte(number)), 64}};
}

// With the automatic tier, a new routine is compiled only when a cache had it.
bool is_found(const Settings& settings, uint32_t step, std::span<const std::byte> imported = {}) {
  Session session(settings);
  session.import_code(imported);
  const auto routine = session.routine(counter(step));
  CHECK(count(*routine, 2) == 2 * step);
  return routine->is_compiled();
}

}  // namespace

TEST_CASE("code on disk serves the same function at the same instruction set", "[caches]") {
  const TemporaryFolder folder;
  const std::string path = folder.path / "not" / "made yet";
  CHECK(!is_found({.cache_folder = path}, 5));
  CHECK(!fs::exists(path));
  Session({.tier = Tier::jit, .cache_folder = path}).routine(counter(5));
  CHECK(is_found({.cache_folder = path}, 5));
  CHECK(!is_found({.cache_folder = path}, 6));
  CHECK(!is_found({.tier = Tier::interpreter, .cache_folder = path}, 5));
  if (best_isa() > Isa::sse4) CHECK(!is_found({.isa = best_isa(), .cache_folder = path}, 5));
}

TEST_CASE("a file that is damaged, or that others could write, is not used", "[caches]") {
  const TemporaryFolder folder;
  const DiskCache cache(folder.path);
  const CodeRecord record = record_for(1);
  cache.store(record);
  const fs::path file = files_in(folder.path).at(0);
  CHECK(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  CHECK(fs::status(file.parent_path()).permissions() == fs::perms::owner_all);
  REQUIRE(cache.load(record.key).value().bytes == record.code.bytes);

  SECTION("cut short") { fs::resize_file(file, fs::file_size(file) - 1); }
  SECTION("empty") { fs::resize_file(file, 0); }
  SECTION("changed") { std::fstream(file).seekp(70) << 'x'; }
  SECTION("writable") { fs::permissions(file, fs::perms::others_write, fs::perm_options::add); }
  SECTION("another's record") {
    cache.store(record_for(2));
    for (const fs::path& other : files_in(folder.path)) fs::rename(other, file);
  }
  CHECK(!cache.load(record.key));
  cache.store(record);
  CHECK(cache.load(record.key));
  fs::permissions(file.parent_path(), fs::perms::group_write, fs::perm_options::add);
  CHECK(!cache.load(record.key));
}

TEST_CASE("a cache that is ignored says why", "[caches]") {
  const TemporaryFolder folder;
  CHECK(!why_cache_is_ignored(""));
  CHECK(!why_cache_is_ignored(folder.path / "not made yet"));
  DiskCache(folder.path).store(record_for(1));
  CHECK(!why_cache_is_ignored(folder.path));
  const fs::path file = files_in(folder.path).at(0), shelf = file.parent_path();
  for (const fs::path& path : {file, shelf}) {
    fs::permissions(path, fs::perms::group_write, fs::perm_options::add);
    CHECK(why_cache_is_ignored(folder.path) == path.string() + " can be written by other users");
  }
  if (chown(shelf.c_str(), geteuid() + 1, -1) == 0) {
    CHECK(why_cache_is_ignored(folder.path) == shelf.string() + " belongs to another user");
  }
  fs::rename(shelf, folder.path / "moved");
  fs::create_directory_symlink("moved", shelf);
  CHECK(why_cache_is_ignored(folder.path) == shelf.string() + " is a symbolic link");
}

TEST_CASE("a cache folder that cannot be made costs only time", "[caches]") {
  const TemporaryFolder folder;
  std::ofstream(folder.path / "file") << "in the way";
  Session session({.tier = Tier::jit, .cache_folder = folder.path / "file" / "cache"});
  CHECK(count(*session.routine(counter(4)), 2) == 8);
}

TEST_CASE("parallel users keep the cache within its limit, and never read a wrong record", "[caches]") {
  const TemporaryFolder folder;
  constexpr uint64_t limit_bytes = 1 << 20;
  std::atomic<int> wrong = 0, found = 0;
  const auto use = [&] {
    const DiskCache cache(folder.path, limit_bytes);
    for (uint64_t number = 0; number < 600; ++number) {
      const CodeRecord record = record_for(number, 8000);
      cache.store(record);
      const std::optional<Code> code = cache.load(record.key);
      found += code.has_value();
      wrong += code && code->bytes != record.code.bytes;
    }
  };
  {
    const std::jthread users[] = {std::jthread(use), std::jthread(use), std::jthread(use)};
  }
  uint64_t total_bytes = 0;
  for (const fs::path& file : files_in(folder.path)) total_bytes += fs::file_size(file);
  CHECK(total_bytes <= limit_bytes);
  CHECK(found > 0);
  CHECK(wrong == 0);
}

TEST_CASE("exported code serves another session, which exports it again", "[caches]") {
  Session first({.tier = Tier::jit});
  CHECK(first.export_code().empty());
  first.routine(counter(1));
  first.routine(counter(2));
  const std::vector<std::byte> exported = first.export_code();
  CHECK((is_found({}, 1, exported) && is_found({}, 2, exported) && !is_found({}, 3, exported)));

  const auto cut = std::span(exported).first(exported.size() - 1);
  CHECK(is_found({}, 1, cut) != is_found({}, 2, cut));

  Session second({});
  second.import_code(exported);
  second.routine(counter(1));
  CHECK(second.export_code() == exported);
}

TEST_CASE("a record with any byte changed or missing is refused", "[caches]") {
  std::vector<std::byte> bytes;
  append_record(record_for(7), bytes);
  for (size_t i = 0; i < bytes.size(); ++i) {
    std::vector<std::byte> changed = bytes;
    changed[i] ^= std::byte{0x10};
    std::span<const std::byte> whole = changed, cut = std::span(bytes).first(i);
    CHECK(!take_record(whole));
    CHECK(!take_record(cut));
  }
}

}  // namespace retriever::jit::test
