#version 450

layout(vertices = 4) out;

layout(push_constant) uniform Constants {
  mat4 camera;
  vec3 eye;
};

layout(location = 0) in vec2 ground[];
layout(location = 0) out vec2 corners[];

// The two patches that share an edge find the same level for it.
float level_between(int first, int second) {
  vec2 middle = (ground[first] + ground[second]) / 2;
  return round(mix(28, 12, clamp((distance(vec3(middle.x, 0, middle.y), eye) - 24) / 26, 0, 1)));
}

void main() {
  corners[gl_InvocationID] = ground[gl_InvocationID];
  if (gl_InvocationID != 0) return;
  vec4 outer = vec4(level_between(0, 2), level_between(0, 1), level_between(1, 3), level_between(2, 3));
  for (int edge = 0; edge < 4; ++edge) gl_TessLevelOuter[edge] = outer[edge];
  gl_TessLevelInner[0] = max(outer[1], outer[3]);
  gl_TessLevelInner[1] = max(outer[0], outer[2]);
}
