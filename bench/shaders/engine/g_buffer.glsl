// The G-buffer, as the passes after it read it.

layout(set = 1, binding = 0) uniform sampler2D base_colors;
layout(set = 1, binding = 1) uniform sampler2D normals;
layout(set = 1, binding = 2) uniform sampler2D properties;
layout(set = 1, binding = 3) uniform sampler2D depths;

float view_z(vec2 at) { return -frame.projection[3][2] / (texture(depths, at).r + frame.projection[2][2]); }

vec3 view_position(vec2 at) {
  return vec3((1 - 2 * at) / vec2(frame.projection[0][0], frame.projection[1][1]), 1) * view_z(at);
}
