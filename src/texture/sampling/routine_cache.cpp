#include "texture/sampling/routine_cache.hpp"

#include <utility>

#include "ir/builder.hpp"
#include "ir/passes/passes.hpp"

namespace retriever::texture {

std::shared_ptr<jit::Routine> RoutineCache::find(const Hash& key, const char* name, FunctionRef<void()> emit) {
  const std::lock_guard lock(mutex_);
  if (const auto found = routines_.find(key); found != routines_.end()) return found->second;

  constexpr size_t most_kept = 1024;
  if (routines_.size() >= most_kept) routines_.clear();  // A view keeps the routines that it uses.
  ir::Builder builder(name);
  emit();
  std::shared_ptr<jit::Routine> routine = session_.routine(ir::lower(builder.finish()));
  routines_.emplace(key, routine);
  return routine;
}

void RoutineCache::record_failure(std::exception_ptr failure) noexcept {
  const std::lock_guard lock(mutex_);
  if (!failure_) failure_ = std::move(failure);
}

void RoutineCache::rethrow_failure() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace retriever::texture
