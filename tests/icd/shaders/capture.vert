#version 450
#extension GL_GOOGLE_include_directive : require
#include "capture.glsl"

layout(location = 0) in vec4 floats[3];
layout(location = 3) in ivec4 ints[3];
layout(location = 6) in uvec4 uints[3];

void main() {
  begin_capture();
  for (int index = 0; index < 3; ++index) {
    put_floats(index, floats[index]);
    put(3 + index, uvec4(ints[index]));
    put(6 + index, uints[index]);
  }
}
