#version 450

layout(push_constant) uniform Constants { vec2 pixel_size; };

layout(location = 0) in vec2 position;
layout(location = 1) in vec2 vertex_coordinate;
layout(location = 2) in vec3 vertex_panel;
layout(location = 3) in vec4 srgb_color;

layout(location = 0) out vec2 coordinate;
layout(location = 1) flat out vec3 panel;
layout(location = 2) out vec4 tint;

void main() {
  coordinate = vertex_coordinate;
  panel = vertex_panel;
  vec3 curve = pow((srgb_color.rgb + 0.055) / 1.055, vec3(2.4));
  tint = vec4(mix(curve, srgb_color.rgb / 12.92, lessThan(srgb_color.rgb, vec3(0.04045))), srgb_color.a);
  gl_Position = vec4(position * pixel_size - 1, 0, 1);
}
