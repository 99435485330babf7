#version 450

layout(location = 0) out vec2 coordinate;

void main() {
  coordinate = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2;
  gl_Position = vec4(coordinate * 2 - 1, 0, 1);
}
