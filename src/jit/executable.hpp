// Code in executable memory, known by name to debuggers and profilers for as long as it is there.
#pragma once

#include <memory>
#include <string>

#include "base/os/mapping.hpp"
#include "base/settings.hpp"
#include "jit/back_end.hpp"

namespace retriever::jit {

class Executable {
 public:
  // Throws an unsupported Error where the system forbids executable memory.
  Executable(const Code& code, const std::string& name, const Settings& settings);
  ~Executable();

  template <class Function = Entry>
  Function entry() const {
    return reinterpret_cast<Function>(pages_.data() + entry_offset_);
  }
  size_t size_bytes() const { return pages_.size(); }
  Code code() const { return {{pages_.data(), pages_.data() + size_bytes()}, entry_offset_}; }

 private:
  class DebuggerEntry;

  os::Mapping pages_;
  uint32_t entry_offset_;
  std::unique_ptr<DebuggerEntry> debugger_entry_;
};

}  // namespace retriever::jit
