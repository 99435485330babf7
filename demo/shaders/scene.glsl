// The uniforms and the light that all of the demo's shaders share.

struct Ring {
  float radius;
  float width;
  float rock_size;
  uint color;
};

layout(binding = 0) uniform Scene {
  mat4 view_projection;
  vec3 eye;
  float aspect;
  vec3 sun;
  Ring rings[32];
} scene;

const vec3 sunlight = vec3(2.3, 2.15, 1.95);
const vec3 starlight = vec3(0.035, 0.04, 0.085);

vec3 rotate(vec4 quaternion, vec3 v) {
  return v + 2 * cross(quaternion.xyz, cross(quaternion.xyz, v) + quaternion.w * v);
}

// Colours are stored and shown with a gamma of 2.
vec3 to_linear(vec3 color) { return color * color; }
vec4 to_display(vec3 light) { return vec4(sqrt(1 - exp(-light)), 1); }
