#version 450
#extension GL_EXT_nonuniform_qualifier : require
layout(local_size_x = 4) in;
layout(binding = 0) uniform sampler2D textures[];
layout(set = 1, binding = 0) buffer Choices { uint choices[]; };

// Each choice becomes the red of that texture.
void main() {
  const uint choice = choices[gl_GlobalInvocationID.x];
  choices[gl_GlobalInvocationID.x] = uint(255 * texelFetch(textures[nonuniformEXT(choice)], ivec2(0), 0).r + 0.5);
}
