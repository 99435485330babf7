// The vertex stage of a sprite, whose lengths are in pixels.

layout(push_constant) uniform Constants { vec2 pixel_size; };

layout(location = 0) in vec2 corner;
layout(location = 1) in vec4 placement;  // centre, scale
layout(location = 2) in vec4 color;

layout(location = 0) out vec4 tint;

void place_sprite() {
  tint = color;
  gl_Position = vec4((placement.xy + corner * placement.zw) * pixel_size - 1, 0, 1);
}
