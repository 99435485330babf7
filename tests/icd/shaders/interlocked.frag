#version 450
#extension GL_ARB_fragment_shader_interlock : require

layout(pixel_interlock_ordered) in;
layout(location = 1) flat in vec4 flat_colour;
layout(binding = 0) coherent buffer Histories { uint histories[]; };

// The result depends on every fragment of the pixel, and on their order.
void main() {
  const uint pixel = uint(gl_FragCoord.y) * 256 + uint(gl_FragCoord.x);
  beginInvocationInterlockARB();
  histories[pixel] = histories[pixel] * 31 + uint(flat_colour.r);
  endInvocationInterlockARB();
}
