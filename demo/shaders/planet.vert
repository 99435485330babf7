#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING out
#include "planet.glsl"
#include "scene.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 planet;
layout(location = 2) in vec4 tilt;
layout(location = 3) in vec3 light;
layout(location = 4) in vec3 dark;

void main() {
  vec4 untilt = vec4(-tilt.xyz, tilt.w);
  point = position * sphere.scale;
  eye = rotate(untilt, scene.eye - planet.xyz) / planet.w;
  sun = rotate(untilt, scene.sun);
  light_color = to_linear(light);
  dark_color = to_linear(dark);
  gl_Position = scene.view_projection * vec4(planet.xyz + planet.w * rotate(tilt, point), 1);
}
