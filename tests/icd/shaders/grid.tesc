#version 450
layout(vertices = 4) out;
layout(location = 0) in vec4 colours[];
layout(location = 0) out vec4 corner_colours[];

// An edge's level comes from the alpha at its two ends, so neighbours agree on it.
void main() {
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
  corner_colours[gl_InvocationID] = colours[gl_InvocationID];
  barrier();
  gl_TessLevelOuter[gl_InvocationID] = corner_colours[gl_InvocationID].a + corner_colours[(gl_InvocationID + 3) % 4].a;
  if (gl_InvocationID < 2) gl_TessLevelInner[gl_InvocationID] = corner_colours[gl_InvocationID].a;
}
