#version 450

layout(location = 0) in vec2 corner;
layout(location = 1) flat in vec3 light;
layout(location = 0) out vec4 color;

void main() {
  float falloff = max(1 - length(corner), 0);
  color = vec4(1.6 * light * falloff * falloff * falloff, 0);
}
