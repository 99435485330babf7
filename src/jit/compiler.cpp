#include "jit/compiler.hpp"

#include <chrono>

#include "base/error.hpp"
#include "base/float_mode.hpp"
#include "base/log.hpp"
#include "base/os/processor.hpp"
#include "jit/baseline/assemble.hpp"
#include "jit/module_loader.hpp"

namespace retriever::jit {
namespace {

constexpr size_t max_imported_bytes = size_t{128} << 20;

std::atomic<bool> refusal_was_said;
std::atomic<bool> abandoning_was_said;

// AMD's gathers are microcoded, and Intel's are slowed by the fix for Downfall up to the cores that brought SERIALIZE.
// Zen 5 forwards a vector store to scalar loads more slowly than it extracts the same words.
Gathering quickest_gathering() {
  using Vendor = os::Processor::Vendor;
  constexpr unsigned zen5_family = 0x1A;
  const os::Processor& processor = os::host_processor();
  if (processor.vendor == Vendor::intel && processor.has_serialize) return Gathering::instruction;
  if (processor.vendor == Vendor::amd && processor.family >= zen5_family) return Gathering::extracted;
  return Gathering::spilled;
}

}  // namespace

Target host_target(const Settings& settings) {
  static const Gathering quickest = quickest_gathering();
  return {.isa = settings.isa, .gathering = settings.isa >= Isa::avx2 ? quickest : Gathering::spilled};
}

Compiler::Compiler(const Settings& settings)
    : settings_(settings),
      target_(host_target(settings)),
      disk_(settings.cache_folder),
      can_compile_(settings.tier == Tier::automatic || settings.tier == Tier::jit),
      can_assemble_(settings.tier != Tier::interpreter && baseline::is_available(settings.isa)) {}

Hash Compiler::key_of(const Hash& content) const {
  return hash_object(content, hash_object(target_, module_identity().value_or(Hash{})));
}

template <class Action>
std::unique_ptr<Executable> Compiler::guarded(std::atomic<bool>& is_possible, Action action) {
  if (!is_possible) return nullptr;
  try {
    return action();
  } catch (const Error& error) {
    if (settings_.tier == Tier::jit) throw;
    const bool is_refusal = error.kind() == Error::Kind::unsupported;
    if (is_refusal) is_possible = false;
    if (!is_refusal || !refusal_was_said.exchange(true)) log_line("%s; going on with a slower tier", error.what());
  } catch (const std::bad_alloc&) {
    if (settings_.tier == Tier::jit) throw;
  }
  return nullptr;
}

std::optional<Code> Compiler::find_code(const Hash& key) const {
  {
    const std::lock_guard lock(mutex_);
    if (const auto found = imported_.find(key); found != imported_.end()) return found->second;
  }
  return disk_.load(key);
}

std::unique_ptr<Executable> Compiler::find(const Hash& content, const std::string& name) {
  return guarded(can_compile_, [&]() -> std::unique_ptr<Executable> {
    const std::optional<Code> code = find_code(key_of(content));
    if (!code) return nullptr;
    if (settings_.debug_jit) log_line("found %s in a cache: %zu bytes", name.c_str(), code->bytes.size());
    return std::make_unique<Executable>(*code, name, settings_);
  });
}

std::unique_ptr<Executable> Compiler::compile_or_throw(const Hash& content, const ir::Function& lowered) {
  const FloatMode float_mode;  // LLVM folds some constants with the processor's arithmetic.
  const auto start = std::chrono::steady_clock::now();
  CodeRecord record{.key = key_of(content)};
  const Outcome outcome = open_module().compile(lowered, target_, record.code);
  if (outcome.kind == Outcome::Kind::failed)
    fail_internal("cannot compile %s: %s", lowered.name.c_str(), outcome.reason);
  if (outcome.kind != Outcome::Kind::compiled) {
    const bool is_final = outcome.kind == Outcome::Kind::abandoned;
    if (!is_final || !abandoning_was_said.exchange(true)) {
      log_line("gave up compiling %s: %s; going on with a slower tier", lowered.name.c_str(), outcome.reason);
    }
    if (is_final) can_compile_ = false;
    return nullptr;
  }
  if (settings_.debug_jit) {
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    log_line("compiled %s: %u instructions to %zu bytes in %.1f ms", lowered.name.c_str(), lowered.size(),
             record.code.bytes.size(), time.count());
  }
  auto executable = std::make_unique<Executable>(record.code, lowered.name, settings_);
  disk_.store(record);
  return executable;
}

std::unique_ptr<Executable> Compiler::compile(const Hash& content, const ir::Function& lowered) {
  return guarded(can_compile_, [&] { return compile_or_throw(content, lowered); });
}

std::unique_ptr<Executable> Compiler::load_assembled(const Code& code, const std::string& name) {
  if (settings_.debug_jit) log_line("assembled %s: %zu bytes", name.c_str(), code.bytes.size());
  return guarded(can_assemble_, [&] { return std::make_unique<Executable>(code, name + " baseline", settings_); });
}

void Compiler::import_code(std::span<const std::byte> records) {
  const std::lock_guard lock(mutex_);
  while (std::optional<CodeRecord> record = take_record(records)) {
    const size_t size_bytes = record->code.bytes.size();
    if (imported_bytes_ + size_bytes > max_imported_bytes) return;
    if (imported_.try_emplace(record->key, std::move(record->code)).second) imported_bytes_ += size_bytes;
  }
}

std::unordered_map<Hash, Code, Hash::Hasher> Compiler::imported_code() const {
  const std::lock_guard lock(mutex_);
  return imported_;
}

}  // namespace retriever::jit
