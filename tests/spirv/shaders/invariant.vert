#version 450
layout(push_constant) uniform Operands { float a, b, c; };
invariant gl_Position;

void main() { gl_Position = vec4(a * b + c); }
