#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(push_constant) uniform Object { mat4 model; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec2 vertex_coordinate;

layout(location = 0) out vec3 world_position;
layout(location = 1) out vec3 world_normal;
layout(location = 2) out vec4 world_tangent;
layout(location = 3) out vec2 coordinate;

void main() {
  world_position = (model * vec4(position, 1)).xyz;
  world_normal = normalize(mat3(model) * normal);
  world_tangent = vec4(normalize(mat3(model) * tangent.xyz), tangent.w);
  coordinate = vertex_coordinate;
  gl_Position = frame.view_projection * vec4(world_position, 1);
}
