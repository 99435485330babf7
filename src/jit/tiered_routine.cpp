#include "jit/tiered_routine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ir/polls.hpp"
#include "jit/interpreter/scratch.hpp"
#include "jit/module_loader.hpp"

namespace retriever::jit {
namespace {

// Only the ratios of these times matter, and those change little between machines: see docs/caching.md.
constexpr double open_module_ns = 20e6;
constexpr double compile_fixed_ns = 2e6;
constexpr double compile_ns_per_work = 30e3;
// What LLVM's code saves on a unit of work.
constexpr double saved_ns_against_interpreter = 2.5;
constexpr double saved_ns_against_baseline = 0.25;
// Assembling takes about as long as interpreting this much work, and every step this many times.
constexpr uint64_t assemble_fixed_work = 10'000;
constexpr uint64_t assemble_passes = 40;

// A compile that seems to take longer is neither started on a guess, nor waited for when the session ends.
constexpr double long_compile_ns = 100e6;

// Heavy work that has come before is mostly one frame of many. So is any work that keeps coming back in a process that
// has had heavy work.
constexpr double likely_repeats = 8;
constexpr uint32_t announcements_of_a_habit = 4;
constexpr unsigned threads_to_spare_one = 8;

// Workers would fight over a routine's counter if every call added to it. Instead a thread charges all its work, of
// whatever routines, to the one that fills a quantum, which is right on average.
uint64_t sampled(uint64_t work) {
  constexpr uint64_t quantum = 50'000;
  thread_local uint64_t uncharged = 0;
  uncharged += work;
  const uint64_t charged = uncharged - uncharged % quantum;
  uncharged -= charged;
  return charged;
}

// A call stays on the tier on which it began, and one that is polled has a loop of unknown length.
bool may_run_for_long(const ir::Function& lowered) {
  return std::ranges::any_of(lowered.instructions, [](const ir::Instruction& instruction) {
    return instruction.op == ir::Op::load && (instruction.flags & ir::flag::polled) != 0;
  });
}

}  // namespace

TieredRoutine::TieredRoutine(ir::Function lowered, const Hash& content, const std::shared_ptr<Compiler>& compiler,
                             Background& background)
    : compiler_(compiler),
      background_(background),
      name_(lowered.name),
      content_(content),
      frame_bytes_(lowered.frame_bytes),
      instruction_count_(lowered.size()),
      first_submission_(compiler->submission.load(std::memory_order_relaxed)),
      executable_(compiler->find(content, lowered.name)) {
  if (!executable_ && compiler->settings().tier == Tier::jit) executable_ = compiler->compile(content, lowered);
  if (executable_) {
    entry_ = executable_->entry();
  } else {
    interpreter_.emplace(lowered, compiler->settings().isa);
    if (compiler->can_compile()) source_ = std::move(lowered);
  }
  is_decided_ = !source_;
  may_assemble_ = interpreter_ && compiler->can_assemble();
  if (compiler->settings().tier == Tier::baseline || (source_ && may_run_for_long(*source_))) assemble();
}

double TieredRoutine::compile_time_ns() const {
  return (module_is_open() ? 0 : open_module_ns) + compile_fixed_ns +
         compile_ns_per_work * static_cast<double>(interpreter_->straight_work());
}

bool TieredRoutine::is_long_compile() const {
  return compile_ns_per_work * static_cast<double>(interpreter_->straight_work()) > long_compile_ns;
}

// A guess that is wrong takes a core from the workers, which only a large machine hardly notices.
double TieredRoutine::likely_uses() const {
  const bool has_come_back = compiler_->submission.load(std::memory_order_relaxed) != first_submission_;
  return has_come_back || compiler_->settings().threads >= threads_to_spare_one ? likely_repeats : 1;
}

double TieredRoutine::saved_ns_per_work() const {
  return compiler_->can_assemble() ? saved_ns_against_baseline : saved_ns_against_interpreter;
}

void TieredRoutine::assemble() const noexcept {
  if (!may_assemble_.load(std::memory_order_relaxed) || !may_assemble_.exchange(false)) return;
  try {
    assembled_ = baseline::assemble(*interpreter_);
    assembled_executable_ = compiler_->load_assembled(std::exchange(assembled_->code, {}), name_);
  } catch (const std::bad_alloc&) {
    return;  // The interpreter needs no more memory.
  }
  if (!assembled_executable_) return;
  assembled_entry_.store(assembled_executable_->entry<Interpreter::Assembled>(), std::memory_order_release);
}

void TieredRoutine::expect(uint64_t vector_count) {
  if (is_compiled()) return;
  if (vector_count > assemble_passes + assemble_fixed_work / interpreter_->straight_work()) assemble();
  if (!compiler_->can_compile()) return;
  announcements_.fetch_add(1, std::memory_order_relaxed);
  const auto earlier = static_cast<double>(vectors_announced_.fetch_add(vector_count, std::memory_order_relaxed));
  // Branches skip steps and loops repeat them, so what earlier vectors took may say more than the length does.
  const double measured = earlier > 0 ? static_cast<double>(work_done_.load(std::memory_order_relaxed)) / earlier : 0;
  const double guessed = is_long_compile() ? 0 : static_cast<double>(interpreter_->straight_work()) / 2;
  const double work_per_vector = std::max(measured, guessed);
  const double saved_ns = static_cast<double>(vector_count) * work_per_vector * saved_ns_per_work();
  // Waiting would leave the other workers idle, unless all that they could do meanwhile is little.
  if (saved_ns >
      compile_time_ns() * (compiler_->settings().threads == 1 ? 1 : likely_repeats * compiler_->settings().threads)) {
    compile();
  } else if (saved_ns * likely_uses() > compile_time_ns()) {
    compile_in_background();
  }
}

void TieredRoutine::compile() const {
  const std::lock_guard lock(compile_mutex_);
  if (!source_) return;
  is_decided_ = true;
  executable_ = compiler_->find(content_, name_);
  if (!executable_) executable_ = compiler_->compile(content_, *source_);
  source_.reset();
  if (executable_) entry_.store(executable_->entry(), std::memory_order_release);
}

void TieredRoutine::compile_in_background() const {
  if (is_decided_.exchange(true)) return;
  // The work that a routine has done while it waits tells how much its code will save for the time that it costs.
  const auto worth = [weak = weak_from_this()] {
    const auto routine = weak.lock();
    if (!routine) return HUGE_VAL;
    return static_cast<double>(routine->work_done_.load(std::memory_order_relaxed)) / routine->compile_time_ns();
  };
  const auto run = [weak = weak_from_this()] {
    if (const auto routine = weak.lock()) routine->compile();
  };
  if (!background_.add({worth, run, is_long_compile()})) compile();
}

// Waiting until the time lost equals the time to compile never costs more than twice the best choice in hindsight.
[[gnu::noinline]] void TieredRoutine::interpret(void* frame, const void* a, const void* b, const void* c) const {
  uint64_t work = interpreter_->run(frame, a, b, c, assembled_entry_.load(std::memory_order_acquire));
  if (!may_assemble_.load(std::memory_order_relaxed)) {
    work = sampled(work);
    if (work == 0) return;
  }
  const uint64_t work_done = work_done_.fetch_add(work, std::memory_order_relaxed) + work;
  if (work_done > assemble_fixed_work + assemble_passes * interpreter_->straight_work()) assemble();
  if (is_decided_.load(std::memory_order_relaxed)) return;
  const bool is_habit = announcements_.load(std::memory_order_relaxed) >= announcements_of_a_habit && module_is_open();
  const double lost_ns = static_cast<double>(work_done) * saved_ns_per_work();
  if (lost_ns * (is_habit ? likely_uses() : 1) > compile_time_ns()) compile_in_background();
}

void TieredRoutine::run(const void* a, const void* b, const void* c) const {
  if (frame_bytes_ == 0) return run_in(nullptr, a, b, c);
  with_scratch(frame_bytes_, [=, this](std::byte* frame) { run_in(frame, a, b, c); });
}

void TieredRoutine::run_in(void* frame, const void* a, const void* b, const void* c) const {
  if (const Entry entry = entry_.load(std::memory_order_acquire)) return entry(a, b, c, frame, emulate);
  interpret(frame, a, b, c);
}

std::optional<CodeRecord> TieredRoutine::record() const {
  if (!is_compiled()) return {};
  return CodeRecord{compiler_->key_of(content_), executable_->code()};
}

}  // namespace retriever::jit
