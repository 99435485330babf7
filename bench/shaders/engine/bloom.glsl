// What the passes of the bloom chain share: the level that they read.

layout(binding = 0) uniform sampler2D source;

layout(location = 0) in vec2 coordinate;
layout(location = 0) out vec4 color;

vec3 tap(float x, float y) { return texture(source, coordinate + vec2(x, y) / textureSize(source, 0)).rgb; }
vec3 corners(float away) { return tap(-away, -away) + tap(away, -away) + tap(-away, away) + tap(away, away); }
vec3 sides(float away) { return tap(0, -away) + tap(-away, 0) + tap(away, 0) + tap(0, away); }
