#version 450
layout(constant_id = 0) const uint use = 0;
layout(binding = 0) uniform sampler2D plain;
layout(binding = 0) uniform usampler2D counts;
layout(binding = 0) uniform sampler3D volume;
layout(binding = 0) uniform sampler2DArray layers;
layout(binding = 0) uniform sampler2DMS samples;
layout(binding = 0) uniform sampler2DShadow shadow;
layout(binding = 1) buffer Result { float result; };

// As Sampled in test_image_rules.cpp.
void main() {
  switch (use) {
    case 0: result = textureLod(plain, vec2(0), 0).a; break;
    case 1: result = textureLod(counts, vec2(0), 0).a; break;
    case 2: result = textureLod(volume, vec3(0), 0).a; break;
    case 3: result = textureLod(layers, vec3(0), 0).a; break;
    case 4: result = texelFetch(samples, ivec2(0), 0).a; break;
    case 5: result = textureLod(shadow, vec3(0), 0); break;
    case 6: result = textureLodOffset(plain, vec2(0), 0, ivec2(1)).a; break;
    default: result = -1; break;
  }
}
