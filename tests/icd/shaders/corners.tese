#version 450
layout(isolines, point_mode) in;
layout(location = 1) in uvec2 restored[];
layout(location = 2) patch in uint count;
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 16) out uvec4 corner;

// Both ends of isoline n give corner n.
void main() {
  const uint n = uint(round(gl_TessCoord.y * count));
  corner = uvec4(restored[n], gl_PrimitiveID, n);
}
