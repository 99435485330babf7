#version 450
#extension GL_EXT_fragment_shader_barycentric : require

// As in plain.frag: 0 interpolates with perspective, and 2 without. 1 shows the red of each corner.
layout(constant_id = 0) const uint shade = 0;

layout(location = 0) pervertexEXT in vec4 corners[];
layout(location = 0) out vec4 colour;

void main() {
  if (shade == 1) {
    colour = vec4(corners[0].r, corners[1].r, corners[2].r, corners[int(gl_FragCoord.x) % 3].r);
  } else {
    vec3 weights = shade == 0 ? gl_BaryCoordEXT : interpolateAtOffset(gl_BaryCoordNoPerspEXT, vec2(0));
    colour = weights.x * corners[0] + weights.y * corners[1] + weights.z * corners[2];
  }
}
