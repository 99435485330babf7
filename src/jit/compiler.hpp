// Gives a session's functions executable code: imported, from disk, or newly compiled.
#pragma once

#include <atomic>
#include <mutex>
#include <unordered_map>

#include "jit/cache/disk_cache.hpp"
#include "jit/executable.hpp"

namespace retriever::jit {

// The settings' instruction set, with what suits this processor.
Target host_target(const Settings& settings);

// Any thread may use it. `content` is the function's hash.
class Compiler {
 public:
  explicit Compiler(const Settings& settings);

  const Settings& settings() const { return settings_; }
  // By the settings, and until the module or executable memory has been refused, or LLVM abandoned.
  bool can_compile() const { return can_compile_.load(std::memory_order_relaxed); }
  bool can_assemble() const { return can_assemble_.load(std::memory_order_relaxed); }

  // These give null when they have no code. A failure is said once, or thrown where the JIT was demanded.
  // A compile that LLVM has to give up is never thrown.
  std::unique_ptr<Executable> find(const Hash& content, const std::string& name);
  std::unique_ptr<Executable> compile(const Hash& content, const ir::Function& lowered);
  std::unique_ptr<Executable> load_assembled(const Code& code, const std::string& name);

  Hash key_of(const Hash& content) const;
  void import_code(std::span<const std::byte> records);
  std::unordered_map<Hash, Code, Hash::Hasher> imported_code() const;

  std::atomic<uint32_t> submission = 0;  // How many have begun.

 private:
  std::optional<Code> find_code(const Hash& key) const;
  std::unique_ptr<Executable> compile_or_throw(const Hash& content, const ir::Function& lowered);
  template <class Action>
  std::unique_ptr<Executable> guarded(std::atomic<bool>& is_possible, Action action);

  const Settings settings_;
  const Target target_;
  const DiskCache disk_;
  std::atomic<bool> can_compile_;
  std::atomic<bool> can_assemble_;

  mutable std::mutex mutex_;
  std::unordered_map<Hash, Code, Hash::Hasher> imported_;
  size_t imported_bytes_ = 0;
};

}  // namespace retriever::jit
