#version 450
layout(points) in;
layout(points, max_vertices = 8) out;
layout(location = 0) in uvec2 numbers[];
layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 4, xfb_stride = 12) out uint first;
layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 0, xfb_stride = 8) out double second;
layout(location = 2, stream = 2, xfb_buffer = 2, xfb_offset = 0, xfb_stride = 4) out uint third;
layout(location = 3, stream = 3, xfb_buffer = 3, xfb_offset = 0, xfb_stride = 4) out uint fourth;

void main() {
  const uint number = numbers[0].x;
  for (uint n = 0; n < 2; ++n) {
    second = number + n * 0.5lf;
    third = number + 100;
    EmitStreamVertex(2);
    if (n != 0) continue;
    first = number;
    EmitStreamVertex(0);
  }
  fourth = number;
  if (number % 2 == 1) EmitStreamVertex(3);
}
