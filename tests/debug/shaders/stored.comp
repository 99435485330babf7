#version 450
#extension GL_EXT_shader_image_load_formatted : require
layout(constant_id = 0) const uint use = 0;
layout(binding = 0, r32ui) uniform uimage2D counts;
layout(binding = 0) uniform image2D unnamed;
layout(binding = 1) buffer Result { float result; };

// As Stored in test_image_rules.cpp.
void main() {
  switch (use) {
    case 0: result = imageAtomicAdd(counts, ivec2(0), 1); break;
    case 1: result = imageLoad(unnamed, ivec2(0)).r; break;
    default: imageStore(unnamed, ivec2(0), vec4(1)); break;
  }
}
