#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(binding = 0) buffer Angles { f16vec2 pair; };

void main() { pair = f16vec2(degrees(pair.x), radians(pair.y)); }
