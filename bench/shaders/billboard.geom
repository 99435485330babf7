#version 450

layout(points) in;
layout(triangle_strip, max_vertices = 4) out;

layout(push_constant) uniform Constants { vec2 pixel_size; };

layout(location = 0) in vec4 placement[];
layout(location = 1) in vec4 color[];

layout(location = 0) out vec4 tint;

void main() {
  for (int vertex = 0; vertex < 4; ++vertex) {
    vec2 corner = vec2(vertex & 1, vertex >> 1) * 2 - 1;
    tint = color[0];
    gl_Position = vec4((placement[0].xy + corner * placement[0].zw) * pixel_size - 1, 0, 1);
    EmitVertex();
  }
}
