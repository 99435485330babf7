// Folders. An open one stays the same folder, whatever then happens to its path.
#pragma once

#include <vector>

#include "base/os/file.hpp"

namespace retriever::os {

// Makes those that are missing along the path. A failure shows when the folder is used.
void make_folders(const std::string& path, Privacy privacy = Privacy::ordinary);

class Folder {
 public:
  Folder() = default;
  // The path's last part may not be a symbolic link.
  explicit Folder(const std::string& path);

  bool is_open() const { return file_.is_open(); }
  std::optional<FileStatus> status() const { return file_.status(); }
  std::vector<std::string> names() const;
  // Takes one of the folder's numbered locks until it is closed. False only when another open folder has it. Two that
  // ask at once may both be refused.
  bool try_lock(uint64_t number) const;

  // These follow no symbolic link, and wait for no pipe. A file that is made is private.
  File open(const std::string& name, Access access) const;
  std::optional<FileStatus> status_of(const std::string& name) const;
  bool rename(const std::string& from, const std::string& to) const;
  void remove(const std::string& name) const;

 private:
  File file_;
};

}  // namespace retriever::os
