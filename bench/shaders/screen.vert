#version 450

layout(push_constant) uniform Constants { vec4 axes; };

layout(location = 0) out vec2 point;

// One triangle over the whole viewport.
void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1;
  point = corner.x * axes.xy + corner.y * axes.zw;
  gl_Position = vec4(corner, 0, 1);
}
