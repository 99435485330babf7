// The steps of ir::simplify and ir::lower, one file each, in the order that they run.
#pragma once

#include "ir/passes/passes.hpp"

namespace retriever::ir {

// Turns variables whose slots are all constants into values. Where values join, it leaves one-slot variables that are
// flag::carried or flag::merged. Drops unreachable code, and turns small branches into selects. Sets `again` when a
// second run could do more.
Function promote_variables(const Function& source, bool& again);

// Drops what no effect depends on, and puts the leaves first.
Function remove_dead_code(Function function);

// Moves the variables that promotion left into the frame.
Function store_arrays_in_frame(Function source);

// Gives each computed NaN its one bit pattern, where its bits can be seen.
Function canonicalise_nans(Function source);

// Passes each value that is used outside its region through a flag::escaped variable.
Function close_regions(Function source);

// Replaces varying control flow with masks, and finds which values are uniform.
Function apply_masks(const Function& source);

// Keeps what lives across a `suspend` in the frame, and adds `resume`.
Function save_across_suspends(Function source);

// Puts the function in a loop over vectors, and what they share before it. Where the order is free, it is cut into
// stretches with a loop each: see stretches.hpp.
Function repeat_in_stretches(const Function& source, const Repetition& repetition);

// Makes the operands of varying ops varying, and puts variables among the leaves.
Function add_splats(const Function& source);

// Whether lowered form wants that operand of the instruction varying.
bool takes_varying(const Function& function, const Instruction& instruction, unsigned operand);

}  // namespace retriever::ir
