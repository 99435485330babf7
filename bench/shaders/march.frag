#version 450

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 color;

const vec3 sky = vec3(0.6, 0.75, 0.9);
const float horizon = 20;

// An endless grid of balls, each in a ring, over rippled ground.
float distance_to_scene(vec3 at) {
  vec3 local = vec3(fract(at.x / 3) * 3 - 1.5, at.y - 0.6, fract(at.z / 3) * 3 - 1.5);
  float ball = length(local) - 0.6;
  float ring = length(vec2(length(local.xz) - 0.95, local.y)) - 0.12;
  float ground = at.y - 0.06 * sin(2 * at.x) * sin(2 * at.z);
  return min(ground, min(ball, ring));
}

vec3 normal_at(vec3 at) {
  const vec2 nudge = vec2(0.01, 0);
  return normalize(vec3(distance_to_scene(at + nudge.xyy), distance_to_scene(at + nudge.yxy),
                        distance_to_scene(at + nudge.yyx)) - distance_to_scene(at));
}

void main() {
  const vec3 eye = vec3(0.4, 2.6, 0);
  vec3 ray = normalize(vec3(point.x + 0.3, point.y - 0.6, 1.6));
  float travelled = 0;
  for (int i = 0; i < 64; ++i) {
    float clearance = distance_to_scene(eye + travelled * ray);
    if (clearance < 0.002 || travelled > horizon) break;
    travelled += clearance;
  }
  color = vec4(sky, 1);
  if (travelled < horizon) {
    vec3 normal = normal_at(eye + travelled * ray);
    float light = 0.2 + 0.8 * max(dot(normal, normalize(vec3(-0.5, 0.7, -0.4))), 0);
    color.rgb = mix((vec3(0.7, 0.4, 0.3) + 0.2 * normal) * light, sky, smoothstep(0, horizon, travelled));
  }
}
