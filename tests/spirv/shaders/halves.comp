#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(binding = 0) buffer Inputs { double wide; f16vec2 pair; };
layout(binding = 1) buffer Results { float narrowed, sum, quotient; };

void main() {
  narrowed = float(float16_t(wide));
  sum = float(pair.x + pair.y);
  quotient = float(pair.y / float16_t(3));
}
