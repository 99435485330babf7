#version 450
#extension GL_GOOGLE_include_directive : require
#include "sprite.glsl"

void main() {
  place_sprite();
  gl_PointSize = 1;
}
