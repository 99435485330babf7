#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "g_buffer.glsl"

const int taps = 16;
const float radius = 0.7;

layout(set = 2, binding = 0) uniform Kernel { vec4 offsets[taps]; };

layout(location = 0) in vec2 coordinate;
layout(location = 0) out float openness;

// The share of points in the hemisphere above a surface that nothing near hides. Each pixel of a 4x4 block turns the
// hemisphere by another angle, which the blur averages.
void main() {
  vec3 position = view_position(coordinate);
  vec3 normal = mat3(frame.view) * texture(normals, coordinate).xyz;
  ivec2 place = ivec2(gl_FragCoord.xy) & 3;
  float angle = 2.39996 * (4 * place.y + place.x);
  vec3 turn = vec3(cos(angle), sin(angle), 0);
  vec3 tangent = normalize(turn - normal * dot(turn, normal));
  mat3 to_view = mat3(tangent, cross(normal, tangent), normal);

  float hidden = 0;
  for (int tap = 0; tap < taps; ++tap) {
    vec3 point = position + to_view * offsets[tap].xyz * radius;
    vec4 clip = frame.projection * vec4(point, 1);
    float z = view_z(clip.xy / clip.w * 0.5 + 0.5);
    if (z > point.z + 0.03) hidden += smoothstep(0, 1, radius / abs(position.z - z));
  }
  openness = 1 - hidden / taps;
}
