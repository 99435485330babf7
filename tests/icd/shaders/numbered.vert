#version 450
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 8) out uvec2 number;

void main() { number = uvec2(gl_VertexIndex, gl_InstanceIndex); }
