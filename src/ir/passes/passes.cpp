#include "ir/passes/passes.hpp"

#include <utility>

#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

Function mask(const Function& source) {
  return remove_dead_code(apply_masks(close_regions(canonicalise_nans(store_arrays_in_frame(simplify(source))))));
}

Function finish(const Function& masked) {
  Function function = add_splats(masked);
  verify_lowered(function);
  return function;
}

}  // namespace

Function simplify(const Function& source) {
  bool again = false;
  Function function = remove_dead_code(promote_variables(source, again));
  for (int round = 0; again && round < 3; ++round) function = remove_dead_code(promote_variables(function, again));
  return function;
}

Function lower(const Function& source) { return finish(save_across_suspends(mask(source))); }

Function lower_repeated(const Function& source, const Repetition& repetition) {
  return finish(remove_dead_code(repeat_in_stretches(mask(source), repetition)));
}

}  // namespace retriever::ir
