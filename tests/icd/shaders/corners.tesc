#version 450
layout(vertices = 32) out;
layout(location = 0) in uvec2 numbers[];
layout(location = 0) out uvec2 reversed[];
layout(location = 1) out uvec2 restored[];
layout(location = 2) patch out uint count;

// Each invocation takes its corner from another, in the other subgroup.
void main() {
  reversed[gl_InvocationID] = numbers[min(31 - gl_InvocationID, gl_PatchVerticesIn - 1)];
  barrier();
  restored[gl_InvocationID] = reversed[31 - gl_InvocationID];
  count = gl_PatchVerticesIn;
  gl_TessLevelOuter[0] = gl_PatchVerticesIn;
  gl_TessLevelOuter[1] = 1;
}
