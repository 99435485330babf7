#version 450
layout(vertices = 3) out;
layout(location = 0) in vec4 colours[];
layout(location = 0) out vec4 corner_colours[];

// The levels are fractions from below 1 to about 12.
void main() {
  const vec4 colour = colours[gl_InvocationID];
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
  corner_colours[gl_InvocationID] = sqrt(colour);
  gl_TessLevelOuter[gl_InvocationID] = exp2(colour.r * 4 - 0.4);
  if (gl_InvocationID == 2) gl_TessLevelOuter[3] = length(colour) * 5;
  if (gl_InvocationID < 2) gl_TessLevelInner[gl_InvocationID] = colour.g * colour.b * 11 + 0.7;
}
