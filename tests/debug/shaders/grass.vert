#version 450
layout(location = 0) in vec2 in_corner;
layout(location = 1) in vec2 in_root;
layout(location = 2) in vec4 in_colour;
layout(binding = 0) readonly buffer Wind { float lean[]; } wind;
layout(location = 0) out vec4 colour;

void main() {
  gl_Position = vec4(in_root + in_corner + vec2(wind.lean[gl_InstanceIndex] * in_corner.y, 0), 0.5, 1);
  colour = in_colour;
}
