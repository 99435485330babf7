// One image instruction, chosen by a specialisation constant, for random_sampling.cpp.
layout(constant_id = 0) const uint operation = 0;
// Makes the place depend on a first sample.
layout(constant_id = 1) const bool is_dependent = false;

layout(binding = 0) uniform sampler2D picture;
layout(binding = 1) uniform sampler2D other_picture;
layout(binding = 2) uniform sampler2DShadow depths;
layout(binding = 3, rgba16f) readonly uniform image2D stored;

layout(push_constant) uniform Placing {
  vec4 across;  // The place's x is that of the pixel, its y and 1 times these. The last is a level.
  vec4 down;    // The last is a depth reference.
  vec4 away;    // The place is divided by this sum. The last is the number of taps.
};

vec4 sample_at(vec2 pixel) {
  const vec3 from = vec3(pixel, 1);
  vec2 at = vec2(dot(across.xyz, from), dot(down.xyz, from));
  if (operation % 2 == 1) at /= dot(away.xyz, from);
  if (is_dependent) at += textureLod(other_picture, at, 0).xy * 0.1;
  const vec2 size = vec2(textureSize(picture, 0));
  const ivec2 texel = ivec2(floor(at * size));
  switch (operation / 2) {
    case 0: return texture(picture, at);
    case 1: return texture(picture, at) * texture(other_picture, at);
    case 2: return textureLod(picture, at, across.w);
    case 3: return textureGrad(picture, at, across.xy * 3, down.xy);
    case 4: return textureOffset(picture, at, ivec2(-3, 2)) + textureOffset(picture, at, ivec2(1, 0));
    case 5: return textureGather(picture, at, 0) + textureGatherOffset(picture, at, ivec2(2, -1), 1);
    case 6: return texelFetch(picture, texel, 0) + texelFetch(picture, texel + ivec2(1, -1), int(across.w));
    case 7: return imageLoad(stored, texel) + imageLoad(stored, texel + ivec2(-2, 1));
    case 8: return vec4(texture(depths, vec3(at, down.w)), textureOffset(depths, vec3(at, down.w), ivec2(1, 1)), 0, 1);
    case 9: return textureGather(depths, at, down.w);
    case 10: return at.x > 0.5 ? textureLod(picture, at, 0) : textureLod(other_picture, at.yx, 1);
  }
  vec4 sum = vec4(0);
  for (float tap = 0; tap < away.w; ++tap) sum += texture(picture, at + vec2(tap, -tap) / size);
  return sum;
}
