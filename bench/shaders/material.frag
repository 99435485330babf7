#version 450

// Its low bits choose the effects, and its whole value the ambient light, so no two variants fold to the same code.
layout(constant_id = 0) const uint variant = 0;

layout(binding = 0) uniform sampler2D pattern;

layout(location = 0) in vec3 world_normal;
layout(location = 1) in vec2 coordinate;
layout(location = 0) out vec4 color;

const vec3 light = normalize(vec3(-0.4, 0.7, 0.6));

void main() {
  vec3 normal = normalize(world_normal);
  vec4 albedo = texture(pattern, coordinate);
  vec3 lit = albedo.rgb * (0.1 + 10.0 / float(variant + 50) + 0.7 * max(dot(normal, light), 0));
  if ((variant & 1) == 0) lit += 0.3 * pow(max(reflect(-light, normal).z, 0), 12);
  if ((variant & 2) != 0) lit += vec3(0.1, 0.2, 0.4) * smoothstep(0.3, 1, 1 - normal.z);
  if ((variant & 4) != 0) lit += albedo.bgr * 0.3 * max(dot(normal, vec3(0.8, -0.6, 0)), 0);
  if ((variant & 8) != 0) lit *= 0.85 + 0.15 * sin(12 * normal.y);
  if ((variant & 16) != 0) lit = 1 - exp(-1.6 * lit);
  if ((variant & 32) != 0) lit = mix(lit, vec3(dot(lit, vec3(0.3, 0.6, 0.1))), 0.6);
  color = vec4(lit, albedo.a);
}
