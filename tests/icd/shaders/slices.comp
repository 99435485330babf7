#version 450

layout(binding = 0, r32ui) readonly uniform uimage3D volume;
layout(binding = 1) buffer Words { uint depth, slices[3]; };

void main() {
  depth = imageSize(volume).z;
  for (int z = 0; z < 3; ++z) slices[z] = imageLoad(volume, ivec3(0, 0, z)).r;
}
