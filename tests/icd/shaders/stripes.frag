#version 450

layout(location = 1) flat in vec4 flat_colour;
layout(location = 0) out vec4 colour;

// Of every three columns, one is discarded, one is near and one is far.
void main() {
  int stripe = int(gl_FragCoord.x) % 3;
  if (stripe == 0) discard;
  gl_FragDepth = stripe == 1 ? 0.25 : 0.75;
  colour = flat_colour;
}
