#version 450
#extension GL_GOOGLE_include_directive : require
layout(quads, fractional_odd_spacing, cw) in;
layout(location = 0) in vec4 corner_colours[];
#include "passing.glsl"

// The corners go round from (0, 0) through (1, 0). Inner edges are bent, so that unequal levels would leave cracks.
void main() {
  const vec2 at = gl_TessCoord.xy;
  const vec4 weights = vec4((1 - at.x) * (1 - at.y), at.x * (1 - at.y), at.x * at.y, (1 - at.x) * at.y);
  precise vec4 position = (gl_in[0].gl_Position * weights[0] + gl_in[1].gl_Position * weights[1]) +
                          (gl_in[2].gl_Position * weights[2] + gl_in[3].gl_Position * weights[3]);
  position.xy += (1 - position.x * position.x) * (1 - position.y * position.y) * 0.1;
  set_vertex(position, vec4(corner_colours[0].rg, at));
}
