#version 450

layout(location = 0) in vec4 placement;  // centre, scale
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 point_placement;
layout(location = 1) out vec4 point_color;

void main() {
  point_placement = placement;
  point_color = color;
}
