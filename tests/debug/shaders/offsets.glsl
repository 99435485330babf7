// Each later stage moves its vertices by its own element of this buffer: control by 0, evaluation by 1, geometry by 2.
// The stage whose number is the constant reads element 100 instead.
layout(constant_id = 0) const int strays = -1;
layout(binding = 0) readonly buffer Offsets { vec4 offsets[]; };

vec4 offset_of(int stage) { return offsets[stage == strays ? 100 : stage]; }
