#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "g_buffer.glsl"
#include "lighting.glsl"

layout(set = 2, binding = 0) uniform sampler2D openness;

layout(location = 0) in vec2 coordinate;
layout(location = 0) out vec4 radiance;

void main() {
  vec3 position = frame.eye + view_position(coordinate) * mat3(frame.view);
  vec3 material = texture(properties, coordinate).rgb;
  Surface surface = Surface(position, normalize(texture(normals, coordinate).xyz), texture(base_colors, coordinate).rgb,
                            material.r * texture(openness, coordinate).r, material.g, material.b);
  radiance = vec4(shade(surface), 1);
}
