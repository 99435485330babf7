#version 450
#extension GL_GOOGLE_include_directive : require
#include "capture.glsl"

layout(location = 0, component = 0) in float head;
layout(location = 0, component = 2) in vec2 tail;
layout(location = 1) in mat3x2 matrix;
layout(location = 4, component = 1) in float array[2];

void main() {
  begin_capture();
  put_floats(0, vec4(head, tail, 0));
  put_floats(1, vec4(matrix[0], matrix[2]));
  put_floats(2, vec4(array[0], array[1], array[gl_VertexIndex & 1], 0));
}
