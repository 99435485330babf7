// Gives each (instance, vertex) pair a slot in a buffer. The host's side is support/capture.hpp.
#extension GL_ARB_shader_draw_parameters : require

struct Invocation {
  uvec4 parameters;
  uvec4 inputs[9];
};

layout(binding = 0, std430) writeonly buffer Invocations { Invocation invocations[]; };
layout(push_constant) uniform Window { uint first_vertex, vertices, first_instance, instances; };

uint slot;

void begin_capture() {
  uint vertex = uint(gl_VertexIndex) - first_vertex;
  uint instance = uint(gl_InstanceIndex) - first_instance;
  slot = vertex < vertices && instance < instances ? instance * vertices + vertex : instances * vertices;
  invocations[slot].parameters = uvec4(1, gl_BaseVertexARB, gl_BaseInstanceARB, gl_DrawIDARB);
  gl_Position = vec4(0, 0, 0, 1);
  gl_PointSize = 1;
}

void put(int index, uvec4 value) { invocations[slot].inputs[index] = value; }
void put_floats(int index, vec4 value) { put(index, floatBitsToUint(value)); }
