#version 450
layout(vertices = 3) out;
layout(binding = 0) buffer Counts { uint invocations[3]; uint lanes; };

// Every third patch is discarded.
void main() {
  atomicAdd(invocations[0], 1);
  gl_TessLevelOuter[gl_InvocationID] = gl_PrimitiveID % 3 == 1 ? 0 : 2;
  gl_TessLevelInner[0] = 2;
}
