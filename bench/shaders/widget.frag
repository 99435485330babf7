#version 450

layout(binding = 0) uniform sampler2D atlas;

layout(location = 0) in vec2 coordinate;
layout(location = 1) flat in vec3 panel;  // half width, half height, corner radius
layout(location = 2) in vec4 tint;

layout(location = 0) out vec4 color;

void main() {
  if (panel.x == 0) {
    color = vec4(tint.rgb, tint.a * texture(atlas, coordinate).r);
    return;
  }
  vec2 beyond = abs(coordinate) - panel.xy + panel.z;
  float outside = length(max(beyond, 0)) + min(max(beyond.x, beyond.y), 0) - panel.z;
  float border = clamp(outside + 1.5, 0, 1);
  color = vec4(mix(tint.rgb, 2 * tint.rgb + 0.05, border), tint.a * clamp(0.5 - outside, 0, 1));
}
