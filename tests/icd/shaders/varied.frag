#version 450

// For random_raster.cpp.
layout(constant_id = 0) const uint shade = 0;
// A shader that is dear to run takes other routes than a cheap one.
layout(constant_id = 1) const bool is_dear = false;
layout(constant_id = 2) const bool discards = false;

layout(location = 0) in vec4 smooth_colour;
layout(location = 1) flat in vec4 flat_colour;
layout(location = 2) noperspective in vec4 linear_colour;

layout(location = 0) out vec4 first;
layout(location = 1) out vec4 second;

void main() {
  vec4 colour = smooth_colour;
  switch (shade) {
    case 1: colour = flat_colour; break;
    case 2: colour = linear_colour; break;
    case 3: colour = fract(gl_FragCoord * 0.37); break;
    case 4: colour = gl_FrontFacing ? colour.wzyx : vec4(0.25, 2, -1, 0.5); break;
    case 5: colour = vec4(dFdx(colour.xy), dFdy(colour.xy)) * 40 + 0.5; break;
    case 6: colour = vec4(sqrt(colour.xy - 0.5), 1 / floor(colour.z * 2), colour.w); break;
  }
  if (is_dear) {
    for (float turn = 0; turn < flat_colour.x * 4; ++turn) colour = abs(sin(colour.yzwx * 3 + turn));
  }
  if (discards && fract(linear_colour.y * 9) < 0.3) discard;
  first = colour;
  second = colour.zxwy * linear_colour;
}
