#version 450
#extension GL_GOOGLE_include_directive : require
#include "plain.glsl"

out float gl_ClipDistance[2];
out float gl_CullDistance[1];

void main() {
  emit(position, colour);
  gl_ClipDistance[0] = colour.r;
  gl_ClipDistance[1] = colour.g;
  gl_CullDistance[0] = colour.b;
}
