// A lowered function as something to call, on whichever tier is quicker for it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/settings.hpp"
#include "ir/function.hpp"

namespace retriever::jit {

// All members may be called from any number of threads at once.
class Routine {
 public:
  virtual ~Routine() = default;

  // Announces that the routine's main body is about to run `vector_count` more times, shared among the workers.
  // Compiles now where that ends the work sooner than interpreting, or in the background once the routine is hot.
  // Cheap when there is nothing to do.
  virtual void expect(uint64_t vector_count) = 0;

  // Calls it with its three parameters. The caller holds a FloatMode. A routine may run others through Op::call.
  virtual void run(const void* a, const void* b = nullptr, const void* c = nullptr) const = 0;

  // The same in the caller's frame (frame_bytes long, 64-byte aligned), for routines that suspend.
  virtual void run_in(void* frame, const void* a, const void* b, const void* c) const = 0;
  virtual uint32_t frame_bytes() const = 0;

  // Whether calls from now on run compiled code.
  virtual bool is_compiled() const = 0;
};

// A device's routines. Its members may be called from any thread. Routines die before their session.
class Session {
 public:
  explicit Session(const Settings& settings);
  ~Session();

  // Equal functions give the same routine while it is in use, and for a bounded time after.
  // Where the JIT was demanded it compiles at once, and throws when that fails.
  std::shared_ptr<Routine> routine(ir::Function lowered);

  // A routine that is used in several submissions is likely to be used in many more.
  void begin_submission();

  // For VkPipelineCache: the compiled code that the session has now, as checksummed records one after another.
  std::vector<std::byte> export_code() const;
  // Takes any bytes, and keeps the whole records at their start. Those of another build or processor never match.
  void import_code(std::span<const std::byte> records);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace retriever::jit
