// The vertex stage of a lit surface.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 coordinate;

layout(location = 0) out vec3 world_normal;
layout(location = 1) out vec2 surface_coordinate;

void place_surface(mat4 camera, mat4 model) {
  world_normal = mat3(model) * normal;
  surface_coordinate = coordinate;
  gl_Position = camera * (model * vec4(position, 1));
}
