#version 450

layout(set = 0, binding = 0) uniform sampler2D radiance;
layout(set = 1, binding = 0) uniform sampler2D bloom;

layout(location = 0) in vec2 coordinate;
layout(location = 0) out vec4 color;

const float bloom_levels = 5;
const float exposure = 0.9;

void main() {
  vec3 light = exposure * mix(texture(radiance, coordinate).rgb, texture(bloom, coordinate).rgb / bloom_levels, 0.08);
  vec2 from_centre = coordinate - 0.5;
  light *= 1 - 0.6 * dot(from_centre, from_centre);
  // A rational curve with a film's toe and shoulder.
  color = vec4(clamp(light * (2.5 * light + 0.1) / (light * (2.4 * light + 0.7) + 0.2), 0, 1), 1);
}
