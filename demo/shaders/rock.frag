#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"

layout(location = 0) in vec3 from_planet;
layout(location = 1) in vec3 to_eye;
layout(location = 2) flat in vec3 normal;
layout(location = 3) flat in vec3 albedo;

layout(location = 0) out vec4 color;

// The share of sunlight that passes the planet, whose radius is 1.
float planet_shadow() {
  float behind = min(dot(from_planet, scene.sun), 0);
  return smoothstep(0.94, 1.06, length(from_planet - behind * scene.sun));
}

void main() {
  vec3 halfway = normalize(normalize(to_eye) + scene.sun);
  float diffuse = max(dot(normal, scene.sun), 0);
  float glint = 0.5 * pow(max(dot(normal, halfway), 0), 40);
  vec3 ambient = starlight * (1.6 + normal.y);
  color = to_display(sunlight * planet_shadow() * (albedo * (diffuse + 0.03) + glint) + albedo * ambient);
}
