// What the later stages give to plain.frag.
layout(location = 0) out vec4 smooth_colour;
layout(location = 1) flat out vec4 flat_colour;
layout(location = 2) noperspective out vec4 linear_colour;

void set_vertex(vec4 position, vec4 colour) {
  gl_Position = position;
  smooth_colour = flat_colour = linear_colour = colour;
}
