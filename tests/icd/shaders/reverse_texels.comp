#version 450
#extension GL_EXT_nonuniform_qualifier : require

// Reverses the channels of each texel. A workgroup has one image, or all of them.
layout(local_size_x = 4, local_size_y_id = 0) in;
layout(binding = 0, rgba32f) uniform image2D images[4];

void main() {
  const uint image = gl_WorkGroupSize.y == 1 ? gl_WorkGroupID.y : gl_LocalInvocationID.y;
  const ivec2 place = ivec2(gl_LocalInvocationID.x, 0);
  imageStore(images[nonuniformEXT(image)], place, imageLoad(images[nonuniformEXT(image)], place).wzyx);
}
