#version 450

layout(quads, equal_spacing, ccw) in;

layout(push_constant) uniform Constants { mat4 camera; };

layout(location = 0) in vec2 corners[];

layout(location = 0) out vec3 world_normal;
layout(location = 1) out vec2 coordinate;

// A wave's height, and its slopes along x and z.
vec3 wave(vec2 ground, vec2 frequency, float height) {
  float phase = dot(ground, frequency);
  return height * vec3(sin(phase), frequency * cos(phase));
}

// Zero where equal spacing puts a vertex. It shifts the colour, so that a wrong level shows in the picture.
vec2 misplacement(vec2 at) {
  vec2 levels = vec2(at.y == 0 ? gl_TessLevelOuter[1] : at.y == 1 ? gl_TessLevelOuter[3] : gl_TessLevelInner[0],
                     at.x == 0 ? gl_TessLevelOuter[0] : at.x == 1 ? gl_TessLevelOuter[2] : gl_TessLevelInner[1]);
  return abs(at * levels - round(at * levels));
}

void main() {
  vec2 at = gl_TessCoord.xy;
  vec2 ground = mix(mix(corners[0], corners[1], at.x), mix(corners[2], corners[3], at.x), at.y);
  vec3 hills = wave(ground, vec2(0.35, 0.2), 0.9) + wave(ground, vec2(-0.5, 0.8), 0.45) +
               wave(ground, vec2(2.1, 1.3), 0.12) + wave(ground, vec2(-3.7, 4.9), 0.03);
  world_normal = vec3(-hills.y, 1, -hills.z);
  coordinate = at + misplacement(at);
  gl_Position = camera * vec4(ground.x, hills.x, ground.y, 1);
}
