#version 450
#extension GL_GOOGLE_include_directive : require
layout(points, invocations = 32) in;
layout(triangle_strip, max_vertices = 130) out;
layout(location = 0) in vec4 colours[];
#include "passing.glsl"

// 4,096 triangles for each point. Those of one invocation cover a row of 64 pixels, at a height that the point gives.
void main() {
  for (int n = 0; n < 130; ++n) {
    const vec2 pixels = vec2(n / 2, gl_InvocationID + n % 2);
    set_vertex(gl_in[0].gl_Position + vec4(pixels / vec2(128, 64), 0, 0), colours[0] + gl_InvocationID);
    EmitVertex();
  }
}
