// What the vertex shaders for plain.frag share.
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 colour;

layout(location = 0) out vec4 smooth_colour;
layout(location = 1) flat out vec4 flat_colour;
layout(location = 2) noperspective out vec4 linear_colour;

void emit(vec4 clip_position, vec4 value) {
  gl_Position = clip_position;
  gl_PointSize = value.a;
  smooth_colour = flat_colour = linear_colour = value;
}
