#version 450
layout(points, invocations = 2) in;
layout(triangle_strip, max_vertices = 4) out;

// Covers the left half of layer 0 and the right half of layer 2, wherever the point is.
void main() {
  for (int n = 0; n < 4; ++n) {
    gl_Position = vec4(gl_InvocationID - 1 + (n & 1), (n & 2) - 1, 0, 1);
    gl_Layer = 2 * gl_InvocationID;
    EmitVertex();
  }
}
