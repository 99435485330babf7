#version 450
#extension GL_GOOGLE_include_directive : require
// The test replaces these two execution modes with each domain and spacing.
layout(triangles, equal_spacing) in;
layout(location = 0) in vec4 corner_colours[];
layout(xfb_buffer = 0, xfb_offset = 0) out gl_PerVertex { vec4 gl_Position; };
#include "passing.glsl"

void main() {
  const vec3 weights = vec3(gl_TessCoord.xy, 1 - gl_TessCoord.x - gl_TessCoord.y);
  const vec4 colour = mat3x4(corner_colours[0], corner_colours[1], corner_colours[2]) * weights;
  const vec4 position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * weights;
  set_vertex(position + vec4(sin(colour.rg * 9) / 50, 0, 0), colour);
}
