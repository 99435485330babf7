#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_shader_16bit_storage : require
layout(location = 0) in dvec3 wide;
layout(location = 2, component = 1) in int16_t narrow;
layout(location = 3) in mat2 columns;
layout(location = 0, component = 2) out float tails[2];
layout(location = 2) out Block {
  int16_t negated;
  layout(location = 7, component = 2) double last;
};
layout(location = 9) out float never_written;

void main() {
  tails[0] = columns[0].y;
  tails[1] = columns[1].x;
  negated = -narrow;
  last = wide.z;
  gl_Position.x = float(gl_VertexIndex);
}
