#version 450

layout(local_size_x = 8) in;
layout(binding = 0) buffer Draw {
  uint vertex_count, instance_count, first_vertex, first_instance;
  float vertices[];
};

void main() {
  vertices[gl_GlobalInvocationID.x] = 0.5 * gl_GlobalInvocationID.x;
  atomicAdd(vertex_count, 1);
  instance_count = 1;
}
