#version 450
layout(binding = 0, std140) uniform Inputs {
  mat3x2 by_columns;
  layout(row_major) mat2x3 by_rows;
  mat4 square;
};
layout(binding = 1) buffer Results {
  mat2 product;
  mat4 undone;
  vec4 column;
  float volume;
};
layout(push_constant) uniform Choice { int index; };

void main() {
  product = by_columns * by_rows;
  undone = inverse(square) * square;
  column = vec4(by_rows[index], transpose(by_columns)[index].z);
  volume = determinant(square);
}
