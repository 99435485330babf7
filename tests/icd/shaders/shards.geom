#version 450
#extension GL_GOOGLE_include_directive : require
layout(triangles, invocations = 2) in;
layout(triangle_strip, max_vertices = 6) out;
layout(location = 0) in vec4 colours[];
layout(location = 3, xfb_buffer = 0, xfb_offset = 0) out vec4 captured;
#include "arithmetic.glsl"
#include "passing.glsl"

// Each triangle becomes two strips, whose lengths depend on its colour, pushed along its normal.
void main() {
  const vec3 normal = normalize(cross(gl_in[1].gl_Position.xyz - gl_in[0].gl_Position.xyz,
                                      gl_in[2].gl_Position.xyz - gl_in[0].gl_Position.xyz));
  for (int n = 0; n < int(colours[gl_InvocationID].r * 6.9); ++n) {
    set_vertex(gl_in[n % 3].gl_Position + vec4(normal * (n + gl_InvocationID) / 37, 0), colours[n % 3]);
    captured = arithmetic(colours[n % 3], gl_PrimitiveIDIn + n);
    EmitVertex();
  }
}
