// Reads an object's three maps at a fragment.

layout(push_constant) uniform Object {
  mat4 model;
  vec4 tint;
};

layout(set = 1, binding = 0) uniform sampler2D base_color_map;
layout(set = 1, binding = 1) uniform sampler2D normal_map;
layout(set = 1, binding = 2) uniform sampler2D properties_map;

layout(location = 0) in vec3 world_position;
layout(location = 1) in vec3 world_normal;
layout(location = 2) in vec4 world_tangent;
layout(location = 3) in vec2 coordinate;

Surface read_material() {
  vec3 normal = normalize(world_normal);
  vec3 tangent = normalize(world_tangent.xyz - normal * dot(normal, world_tangent.xyz));
  vec2 slope = texture(normal_map, coordinate).xy * 2 - 1;
  vec3 bump = vec3(slope, sqrt(max(1 - dot(slope, slope), 0)));
  vec3 properties = texture(properties_map, coordinate).rgb;
  return Surface(world_position, normalize(mat3(tangent, cross(normal, tangent) * world_tangent.w, normal) * bump),
                 texture(base_color_map, coordinate).rgb * tint.rgb, properties.r, properties.g, properties.b);
}
