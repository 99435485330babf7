#version 450

// support::Shade
layout(constant_id = 0) const uint shade = 0;

layout(location = 0) in vec4 smooth_colour;
layout(location = 1) flat in vec4 flat_colour;
layout(location = 2) noperspective in vec4 linear_colour;

layout(location = 0) out vec4 colour;

void main() {
  switch (shade) {
    case 0: colour = smooth_colour; break;
    case 1: colour = flat_colour; break;
    case 2: colour = linear_colour; break;
    case 3: colour = gl_FragCoord; break;
    case 4: colour = vec4(gl_PointCoord, 0, 1); break;
    case 5: colour = gl_FrontFacing ? flat_colour : -flat_colour; break;
    default: colour = vec4(dFdx(smooth_colour.xy), dFdy(smooth_colour.xy)); break;
  }
}
