#version 450
layout(points, invocations = 3) in;
layout(triangle_strip, max_vertices = 9) out;
layout(location = 0) in uvec2 numbers[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 8) out uvec2 emitted;

// The bits of a hash say how many vertices it tries to emit, and after which of them a strip ends.
void main() {
  const uint invocation = numbers[0].x * 3 + gl_InvocationID;
  const uint bits = invocation * 0x9E3779B1u >> 4;
  for (uint n = 0; n < bits >> 24; ++n) {
    emitted = uvec2(invocation, n);
    EmitVertex();
    if ((bits >> n % 12 * 2 & 3) == 0) EndPrimitive();
  }
}
