#include <algorithm>
#include <list>
#include <map>
#include <unordered_map>

#include "base/os/process.hpp"
#include "jit/tiered_routine.hpp"

namespace retriever::jit {
namespace {

// Routines that nothing uses are kept while they are among the latest that were asked for.
constexpr size_t max_recent_routines = 256;
constexpr size_t max_recent_instructions = 100'000;
// Each takes memory of its own, and a frame has few routines.
constexpr unsigned max_compiling_threads = 8;

}  // namespace

struct Session::State {
  using Recent = std::list<std::pair<Hash, std::shared_ptr<TieredRoutine>>>;
  struct Known {
    std::weak_ptr<TieredRoutine> routine;
    std::optional<Recent::iterator> place;
  };

  explicit State(const Settings& settings)
      : compiler(std::make_shared<Compiler>(settings)),
        background(std::clamp(settings.threads / 2, 1U, max_compiling_threads)) {}

  // Gives the routine that is known by that hash. Where there is none `made` becomes it.
  std::shared_ptr<TieredRoutine> share(const Hash& content, std::shared_ptr<TieredRoutine> made) {
    const std::lock_guard lock(mutex);
    Known& entry = known[content];
    if (entry.place) {
      recent.splice(recent.begin(), recent, *entry.place);
      return recent.front().second;
    }
    if (std::shared_ptr<TieredRoutine> alive = entry.routine.lock()) made = std::move(alive);
    if (!made) return nullptr;
    entry = {made, recent.emplace(recent.begin(), content, made)};
    recent_instructions += made->instruction_count();
    forget_old();
    return made;
  }

  void forget_old() {
    while (recent.size() > max_recent_routines ||
           (recent_instructions > max_recent_instructions && recent.size() > 1)) {
      known[recent.back().first].place.reset();
      recent_instructions -= recent.back().second->instruction_count();
      recent.pop_back();
    }
    if (known.size() < next_sweep_size) return;
    std::erase_if(known, [](const auto& entry) { return entry.second.routine.expired(); });
    next_sweep_size = known.size() * 2 + max_recent_routines;
  }

  const std::shared_ptr<Compiler> compiler;
  std::mutex mutex;
  std::unordered_map<Hash, Known, Hash::Hasher> known;
  Recent recent;
  size_t recent_instructions = 0;
  size_t next_sweep_size = max_recent_routines;
  Background background;  // Last, so that it stops first.
};

Session::Session(const Settings& settings) : state_(std::make_unique<State>(settings)) {}
Session::~Session() = default;

std::shared_ptr<Routine> Session::routine(ir::Function lowered) {
  const Hash content = ir::hash_function(lowered);
  if (std::shared_ptr<TieredRoutine> found = state_->share(content, nullptr)) return found;
  if (state_->compiler->settings().debug_ir) os::write_to_stderr(ir::print(lowered));
  return state_->share(
      content, std::make_shared<TieredRoutine>(std::move(lowered), content, state_->compiler, state_->background));
}

void Session::begin_submission() { state_->compiler->submission.fetch_add(1, std::memory_order_relaxed); }

std::vector<std::byte> Session::export_code() const {
  // In the order of the keys, so that the same code gives the same bytes.
  std::map<std::pair<uint64_t, uint64_t>, Code> all;
  for (auto& [key, code] : state_->compiler->imported_code()) all[{key.low, key.high}] = std::move(code);
  {
    const std::lock_guard lock(state_->mutex);
    for (const auto& [content, entry] : state_->known) {
      const std::shared_ptr<TieredRoutine> routine = entry.routine.lock();
      std::optional<CodeRecord> record = routine ? routine->record() : std::nullopt;
      if (record) all[{record->key.low, record->key.high}] = std::move(record->code);
    }
  }
  std::vector<std::byte> bytes;
  for (auto& [key, code] : all) append_record({{key.first, key.second}, std::move(code)}, bytes);
  return bytes;
}

void Session::import_code(std::span<const std::byte> records) { state_->compiler->import_code(records); }

}  // namespace retriever::jit
