#version 450
#extension GL_EXT_nonuniform_qualifier : require
layout(binding = 0) uniform sampler2D plain[4];
layout(binding = 1) uniform samplerCubeArrayShadow shadow;
layout(binding = 2) uniform texture3D volume;
layout(binding = 3) uniform sampler separate;
layout(binding = 4) uniform isampler2DMS samples;
layout(binding = 5, input_attachment_index = 0) uniform subpassInput earlier;
layout(location = 0) in vec4 at;
layout(location = 1) flat in ivec2 texel;
layout(location = 0) out vec4 colour;

void main() {
  colour = texture(plain[nonuniformEXT(texel.x)], at.xy, 1.0) + textureProjLodOffset(plain[1], at, 2.0, ivec2(1));
  colour += textureGatherOffsets(plain[0], at.xy, ivec2[](ivec2(0), ivec2(1), ivec2(2), ivec2(3)), 1);
  colour += textureGrad(sampler3D(volume, separate), at.xyz, at.yzw, at.zwx) + subpassLoad(earlier);
  colour.x += texture(shadow, at, 0.5) + textureQueryLod(plain[2], interpolateAtOffset(at, at.zw).xy).x;
  colour += texelFetch(samples, texel, gl_SampleID) + textureSamples(samples) + textureSize(shadow, 1).z;
  gl_FragDepth = interpolateAtCentroid(at).x + interpolateAtSample(at, 1).y + textureQueryLevels(plain[3]);
}
