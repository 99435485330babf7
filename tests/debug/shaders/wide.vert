#version 450
layout(location = 0) in dvec2 in_position;

void main() { gl_Position = vec4(in_position, 0, 1); }
