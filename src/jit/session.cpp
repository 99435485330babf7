#include <cstdio>
#include <mutex>
#include <unordered_map>

#include "jit/interpreter.hpp"
#include "jit/routine.hpp"
#include "jit/scratch.hpp"

namespace retriever::jit {
namespace {

class InterpretedRoutine final : public Routine {
 public:
  InterpretedRoutine(const ir::Function& lowered, Isa isa)
      : interpreter_(lowered, isa), frame_bytes_(lowered.frame_bytes) {}

  void expect(uint64_t) override {}
  void run(const void* a, const void* b, const void* c) const override {
    with_scratch(frame_bytes_, [&](std::byte* frame) { run_in(frame, a, b, c); });
  }
  void run_in(void* frame, const void* a, const void* b, const void* c) const override {
    interpreter_.run(frame, a, b, c);
  }
  uint32_t frame_bytes() const override { return frame_bytes_; }

 private:
  Interpreter interpreter_;
  uint32_t frame_bytes_;
};

}  // namespace

struct Session::State {
  Settings settings;
};

Session::Session(const Settings& settings) : state_(new State{settings}) {}
Session::~Session() = default;

std::shared_ptr<Routine> Session::routine(ir::Function lowered) {
  if (state_->settings.debug_ir) std::fputs(ir::print(lowered).c_str(), stderr);
  return std::make_shared<InterpretedRoutine>(lowered, state_->settings.isa);
}

}  // namespace retriever::jit
