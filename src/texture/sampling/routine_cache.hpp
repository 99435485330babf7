// A device's sampling, blit and resolve routines, by the state that they are generated from.
#pragma once

#include <exception>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "base/function_ref.hpp"
#include "base/hash.hpp"
#include "jit/routine.hpp"

namespace retriever::texture {

// Any thread may use it. It dies after the device's views and before its session.
class RoutineCache {
 public:
  explicit RoutineCache(jit::Session& session) : session_(session) {}

  // When the key is new, `emit` is called to emit the routine's source form into the current Builder.
  std::shared_ptr<jit::Routine> find(const Hash& key, const char* name, FunctionRef<void()> emit);

  // An exception cannot pass through a shader. An image instruction that fails gives zeros and leaves its exception
  // here, and the queue calls rethrow_failure after each submission.
  void record_failure(std::exception_ptr failure) noexcept;
  void rethrow_failure();

 private:
  jit::Session& session_;
  std::mutex mutex_;
  std::unordered_map<Hash, std::shared_ptr<jit::Routine>, Hash::Hasher> routines_;
  std::exception_ptr failure_;
};

}  // namespace retriever::texture
