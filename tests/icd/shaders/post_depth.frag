#version 450
#extension GL_ARB_post_depth_coverage : require

layout(early_fragment_tests, post_depth_coverage) in;
layout(location = 0) out vec4 colour;

void main() { colour = vec4(gl_SampleMaskIn[0]); }
