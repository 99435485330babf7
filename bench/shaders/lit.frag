#version 450

layout(location = 0) in vec3 world_normal;
layout(location = 1) in vec2 coordinate;
layout(location = 0) out vec4 color;

const vec3 light = normalize(vec3(-0.4, 0.7, 0.6));
const vec3 halfway = normalize(light + vec3(0, 0, 1));

void main() {
  vec3 normal = normalize(world_normal);
  vec3 albedo = vec3(0.3 + 0.6 * abs(2 * coordinate - 1), 0.5);
  float glint = pow(max(dot(normal, halfway), 0), 8);
  color = vec4(albedo * (0.25 + 0.65 * max(dot(normal, light), 0)) + 0.15 * glint, 1);
}
