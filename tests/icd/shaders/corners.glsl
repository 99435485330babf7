// Gives each corner of the input primitive as a point: its vertex, its instance and the primitive's number.
layout(points, max_vertices = 6) out;
layout(location = 0) in uvec2 numbers[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 12) out uvec3 corner;

void main() {
  for (int n = 0; n < numbers.length(); ++n) {
    corner = uvec3(numbers[n], gl_PrimitiveIDIn);
    EmitVertex();
  }
}
