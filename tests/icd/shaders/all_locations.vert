#version 450
#extension GL_GOOGLE_include_directive : require
#include "capture.glsl"

layout(location = 0) in float values[32];

void main() {
  begin_capture();
  for (int index = 0; index < 8; ++index) {
    put_floats(index, vec4(values[4 * index], values[4 * index + 1], values[4 * index + 2], values[4 * index + 3]));
  }
}
