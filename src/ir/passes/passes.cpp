#include "ir/passes/passes.hpp"

#include <utility>

#include "ir/passes/steps.hpp"

namespace retriever::ir {

Function simplify(const Function& source) {
  bool again = false;
  Function function = remove_dead_code(promote_variables(source, again));
  for (int round = 0; again && round < 3; ++round) function = remove_dead_code(promote_variables(function, again));
  return function;
}

Function lower(const Function& source) {
  Function function = close_regions(canonicalise_nans(store_arrays_in_frame(simplify(source))));
  function = add_splats(save_across_suspends(remove_dead_code(apply_masks(function))));
  verify_lowered(function);
  return function;
}

}  // namespace retriever::ir
