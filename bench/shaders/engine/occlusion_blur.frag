#version 450

layout(binding = 0) uniform sampler2D noisy;

layout(location = 0) in vec2 coordinate;
layout(location = 0) out float openness;

void main() {
  vec2 texel = 1 / vec2(textureSize(noisy, 0));
  float sum = 0;
  for (int y = -2; y < 2; ++y) {
    for (int x = -2; x < 2; ++x) sum += texture(noisy, coordinate + vec2(x, y) * texel).r;
  }
  openness = sum / 16;
}
