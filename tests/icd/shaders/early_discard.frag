#version 450

layout(early_fragment_tests) in;
layout(location = 0) out vec4 colour;

// The first column is discarded, the second masked, and the third transparent.
void main() {
  if (gl_FragCoord.x < 1) discard;
  gl_SampleMask[0] = gl_FragCoord.x < 2 ? 0 : -1;
  colour = vec4(gl_FragCoord.x < 3 ? 0 : 1);
}
