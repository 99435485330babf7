// A routine that moves from the interpreter to baseline code, and on to LLVM's, as each step comes to pay.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "jit/background.hpp"
#include "jit/baseline/assemble.hpp"
#include "jit/compiler.hpp"
#include "jit/interpreter/interpreter.hpp"
#include "jit/routine.hpp"

namespace retriever::jit {

class TieredRoutine final : public Routine, public std::enable_shared_from_this<TieredRoutine> {
 public:
  TieredRoutine(ir::Function lowered, const Hash& content, const std::shared_ptr<Compiler>& compiler,
                Background& background);

  void expect(uint64_t vector_count) override;
  void run(const void* a, const void* b, const void* c) const override;
  void run_in(void* frame, const void* a, const void* b, const void* c) const override;
  uint32_t frame_bytes() const override { return frame_bytes_; }
  bool is_compiled() const override { return entry_.load(std::memory_order_acquire) != nullptr; }

  std::optional<CodeRecord> record() const;
  // Of the function: a measure of the memory that the routine holds.
  uint32_t instruction_count() const { return instruction_count_; }

 private:
  void interpret(void* frame, const void* a, const void* b, const void* c) const;
  double compile_time_ns() const;
  bool is_long_compile() const;
  double likely_uses() const;
  double saved_ns_per_work() const;
  void assemble() const noexcept;
  void compile() const;
  void compile_in_background() const;

  const std::shared_ptr<Compiler> compiler_;  // A long compile may outlive the session.
  Background& background_;
  const std::string name_;
  const Hash content_;
  const uint32_t frame_bytes_;
  const uint32_t instruction_count_;
  const uint32_t first_submission_;
  // It stays after compiling, since another thread may still be in it.
  std::optional<Interpreter> interpreter_;

  // Running a routine may change its tier, and never what it does.
  mutable std::atomic<Entry> entry_ = nullptr;
  mutable std::mutex compile_mutex_;
  mutable std::optional<ir::Function> source_;  // Until compiling has been tried.
  mutable std::unique_ptr<Executable> executable_;

  mutable std::atomic<Interpreter::Assembled> assembled_entry_ = nullptr;
  mutable std::atomic<bool> may_assemble_ = false;  // The thread that clears it owns the next two.
  mutable std::optional<baseline::Assembled> assembled_;
  mutable std::unique_ptr<Executable> assembled_executable_;

  mutable std::atomic<bool> is_decided_ = false;  // It has been compiled or queued, or never will be.
  mutable std::atomic<uint64_t> work_done_ = 0;
  std::atomic<uint64_t> vectors_announced_ = 0;
  std::atomic<uint32_t> announcements_ = 0;
};

}  // namespace retriever::jit
