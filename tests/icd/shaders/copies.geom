#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_multiview : require
layout(triangles, invocations = 2) in;
layout(triangle_strip, max_vertices = 3) out;
layout(location = 0) in vec4 colours[];
#include "passing.glsl"

// The second copy of each triangle lies 64 pixels lower. Each view is moved right by 32 pixels.
void main() {
  for (int n = 0; n < 3; ++n) {
    set_vertex(gl_in[n].gl_Position + vec4(gl_ViewIndex / 4.0, gl_InvocationID, 0, 0) * gl_in[n].gl_Position.w, colours[n]);
    EmitVertex();
  }
}
