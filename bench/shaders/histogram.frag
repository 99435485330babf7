#version 450

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 color;

const vec3 palette[8] = vec3[](vec3(0.9, 0.2, 0.1), vec3(0.9, 0.6, 0.1), vec3(0.8, 0.9, 0.2), vec3(0.2, 0.8, 0.3),
                               vec3(0.1, 0.7, 0.8), vec3(0.2, 0.3, 0.9), vec3(0.6, 0.2, 0.8), vec3(0.5, 0.5, 0.5));

// Each pixel counts random numbers into bins, and shows the colour of the fullest.
void main() {
  uint state = uint(gl_FragCoord.x) * 7919u + uint(gl_FragCoord.y) * 104729u;
  uint counts[8] = uint[](0, 0, 0, 0, 0, 0, 0, 0);
  uint fullest = 0;
  uint most = 0;
  for (int i = 0; i < 48; ++i) {
    state = state * 1664525u + 1013904223u;
    uint bin = state >> 29;
    uint count = ++counts[bin];
    fullest = count > most ? bin : fullest;
    most = max(most, count);
  }
  color = vec4(palette[fullest] * (float(most) / 16), 1);
}
