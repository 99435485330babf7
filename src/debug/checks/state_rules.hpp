// The rules of dynamic state: a draw needs what its pipeline leaves open, and must not set what its pipeline fixes.
#pragma once

#include "debug/checks/draw_rules.hpp"

namespace retriever::debug {

// Empty for a state that these rules do not cover.
StateSet set_of(VkDynamicState state);
// The plain one and the advanced one.
StateSet blend_equation_states();

// Those that a draw with shader objects may need, with these features.
StateSet states_of_objects(const Features& features);

// The parts of its state that a pipeline has. One that it lacks is neither needed nor disturbed by binding it.
struct PipelineParts {
  bool rasterises = false;
  bool has_depth_or_stencil = false;
  bool has_colour = false;
};
// Sets the record's dynamic and fixed states.
void divide_states(PipelineRecord& record, StateSet dynamic, PipelineParts parts);

bool draws_lines(const DrawFacts& draw);

void check_states(Subject& subject, const DrawFacts& draw);

}  // namespace retriever::debug
