#version 450

layout(binding = 0) uniform sampler2D patterns[8];

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 color;

void main() {
  color = (texture(patterns[0], point) + texture(patterns[1], point.yx) + texture(patterns[2], -point) +
           texture(patterns[3], -point.yx) + texture(patterns[4], 1.3 * point) + texture(patterns[5], 1.3 * point.yx) +
           texture(patterns[6], 0.7 * point) + texture(patterns[7], 0.7 * point.yx)) / 8;
}
