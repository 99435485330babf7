#version 450

layout(binding = 0) uniform sampler2D patterns[1];

layout(location = 0) out vec4 color;

void main() {
  ivec2 last = textureSize(patterns[0], 0) - 1;
  vec4 sum = vec4(0);
  for (int y = -2; y <= 2; ++y) {
    for (int x = -2; x <= 2; ++x) sum += texelFetch(patterns[0], (ivec2(gl_FragCoord.xy) + ivec2(x, y)) & last, 0);
  }
  color = sum / 25;
}
