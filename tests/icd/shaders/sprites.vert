#version 450

layout(location = 0) in vec4 place;
layout(location = 1) in vec4 shape;
layout(location = 2) in vec4 tint;

layout(location = 0) out vec2 coordinates;
layout(location = 1) out vec4 colour;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) - 0.5;
  vec2 offset = mat2(shape) * corner * pow(abs(place.z), 6);
  gl_Position = vec4(place.xy + offset, 0.5, 1 + offset.y);
  coordinates = corner * (1 + place.w) * 2;
  colour = tint;
}
