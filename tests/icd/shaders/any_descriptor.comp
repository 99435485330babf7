#version 450

// In one binding of four mutable descriptors, or in a descriptor buffer that holds the same.
layout(binding = 0) buffer Words { uint words[]; } buffers[4];
layout(binding = 0) uniform usampler2D pictures[4];
layout(binding = 0) uniform usamplerBuffer texels[4];

void main() {
  buffers[3].words[0] = buffers[0].words[1];
  buffers[3].words[1] = textureLod(pictures[1], vec2(0.75, 0.5), 0).r;
  buffers[3].words[2] = texelFetch(texels[2], 2).r;
  buffers[3].words[3] = texelFetch(texels[2], 3).r + textureSize(texels[2]);
}
