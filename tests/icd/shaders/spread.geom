#version 450
#extension GL_GOOGLE_include_directive : require
layout(triangles, invocations = 4) in;
layout(triangle_strip, max_vertices = 3) out;
layout(location = 0) in vec4 colours[];
out gl_PerVertex { vec4 gl_Position; float gl_CullDistance[1]; };
#include "passing.glsl"

// Each triangle goes to both viewports of both layers, but those with a negative alpha are culled in layer 1.
void main() {
  for (int n = 0; n < 3; ++n) {
    set_vertex(gl_in[n].gl_Position, colours[n] * (gl_InvocationID + 1));
    gl_ViewportIndex = gl_InvocationID % 2;
    gl_Layer = gl_InvocationID / 2;
    gl_CullDistance[0] = gl_InvocationID < 2 ? 1 : colours[n].a;
    EmitVertex();
  }
}
