#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "material.glsl"

layout(location = 0) out vec4 base_color;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 properties;

void main() {
  Surface surface = read_material();
  base_color = vec4(surface.base_color, 1);
  normal = vec4(surface.normal, 0);
  properties = vec4(surface.occlusion, surface.roughness, surface.metalness, 0);
}
