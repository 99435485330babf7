#include "debug/output_names.hpp"

#include <algorithm>
#include <cerrno>
#include <cinttypes>
#include <mutex>

#include "base/hash.hpp"
#include "base/log.hpp"
#include "base/os/folder.hpp"
#include "base/os/process.hpp"
#include "base/settings.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

constexpr size_t max_name_length = 100;

uint64_t hash_of(std::string_view text) { return hash_bytes(text.data(), text.size()).low; }

// The program's folder is left out, so that the name is the same in every checkout.
std::string name_from_command_line() {
  std::string words = os::command_line();
  words.erase(0, std::string_view(words.c_str()).rfind('/') + 1);
  return format_text("%.40s-%08" PRIx32, words.c_str(), static_cast<uint32_t>(hash_of(words)));
}

// It can be part of a file's name, and is no hidden file and no option to a shell's `*`.
std::string own_name() {
  const std::string& given = settings().output_name;
  std::string name = given == "auto" ? name_from_command_line() : given;
  const auto is_plain = [](char letter) {
    return (letter >= '0' && letter <= '9') || (letter >= 'A' && letter <= 'Z') || (letter >= 'a' && letter <= 'z');
  };
  bool is_changed = name.size() > max_name_length;
  const auto whole = static_cast<uint32_t>(hash_of(name));
  name.resize(std::min(name.size(), max_name_length));
  for (char& letter : name) {
    if (is_plain(letter) || letter == '_' || (&letter != name.data() && (letter == '-' || letter == '.'))) continue;
    letter = '_';
    is_changed = true;
  }
  // Names that differed only in what was changed still differ.
  return is_changed ? name + format_text("-%08" PRIx32, whole) : name;
}

std::string claim_path(const char* kind, const std::string& path) {
  return format_text("%s/%s-%016" PRIx64, settings().claims_folder.c_str(), kind, hash_of(path));
}

}  // namespace

std::string output_tag(unsigned number) {
  const std::string name = own_name();
  return number == 1 ? name : join(name, name.empty() ? "" : "-", "process", number);
}

bool claim(const char* kind, const std::string& path) {
  if (settings().claims_folder.empty()) return true;
  const os::File file(claim_path(kind, path), os::Access::create);
  if (!file.is_open() && errno == EEXIST) return false;
  if (!file.is_open()) {
    log_line("cannot write to RETRIEVER_CLAIMS=%s, so a later process may replace %s",
             quote(settings().claims_folder).c_str(), quote(path).c_str());
  } else {
    // `retriever run` lists the traces from these.
    file.write_all(path);
  }
  return true;
}

bool is_claimed(const char* kind, const std::string& path) {
  return !settings().claims_folder.empty() && os::exists(claim_path(kind, path));
}

std::string dump_prefix(const std::string& folder) {
  struct Holder {
    std::mutex mutex;
    int process = 0;  // A forked child takes a name of its own.
    os::Folder locked;
    std::string prefix;
  };
  // It is never destroyed: a thread may still be dumping while the process exits.
  static Holder& holder = *new Holder;
  const std::lock_guard lock(holder.mutex);
  os::make_folders(folder);
  for (unsigned number = 1; holder.process != os::process_id(); ++number) {
    const std::string tag = output_tag(number);
    holder.prefix = join(folder, "/", tag, tag.empty() ? "" : "-");
    holder.locked = os::Folder(folder + "/.");
    if (holder.locked.try_lock(hash_of(tag)) && claim("dump", holder.prefix)) holder.process = os::process_id();
  }
  return holder.prefix;
}

}  // namespace retriever::debug
