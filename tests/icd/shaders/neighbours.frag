#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require

layout(location = 1) flat in vec4 flat_colour;
layout(location = 0) out vec4 colour;

// The first two are equal where a subgroup holds one primitive. The third depends on the lane.
void main() {
  colour = vec4(subgroupMin(flat_colour.r), subgroupMax(flat_colour.r), gl_SubgroupInvocationID / 16.0, flat_colour.a);
}
