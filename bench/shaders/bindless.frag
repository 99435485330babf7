#version 450
#extension GL_EXT_nonuniform_qualifier : require

layout(binding = 0) uniform sampler2D patterns[64];

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 color;

void main() {
  ivec2 cell = ivec2(gl_FragCoord.xy) / 12;
  color = texture(patterns[nonuniformEXT((cell.x + 11 * cell.y) % 64)], point);
}
