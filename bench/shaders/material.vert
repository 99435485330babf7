#version 450
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

layout(constant_id = 0) const uint variant = 0;

layout(push_constant) uniform Constants {
  mat4 camera;
  mat4 model;
};

void main() {
  place_surface(camera, model);
  gl_Position.xy *= 0.7 + 20.0 / float(variant + 50);
  if ((variant & 1) != 0) surface_coordinate = surface_coordinate.yx;
  if ((variant & 2) != 0) gl_Position.x += 0.2 * position.y * position.y;
}
