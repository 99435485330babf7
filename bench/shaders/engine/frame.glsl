// What every pass of a whole frame may read.

struct PointLight {
  vec3 position;
  float range;
  vec3 color;
};

layout(set = 0, binding = 0) uniform Frame {
  mat4 view;
  mat4 projection;
  mat4 view_projection;
  mat4 sun_view_projection;
  vec3 eye;
  vec3 to_sun;
  vec3 sun_color;
  PointLight point_lights[31];
  uint point_light_count;
} frame;

layout(set = 0, binding = 1) uniform sampler2DShadow shadow_map;

struct Surface {
  vec3 position;
  vec3 normal;
  vec3 base_color;
  float occlusion;
  float roughness;
  float metalness;
};
