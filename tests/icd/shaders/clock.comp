#version 450
#extension GL_EXT_shader_realtime_clock : require

layout(binding = 0) buffer Times { uvec2 times[]; };

void main() { times[0] = clockRealtime2x32EXT(); }
