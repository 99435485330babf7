#version 450

layout(push_constant) uniform Step {
  vec3 attractor;
  float seconds;
};

layout(location = 0) in vec4 position_and_age;
layout(location = 1) in vec4 velocity_and_drag;

layout(location = 0, xfb_buffer = 0, xfb_stride = 32, xfb_offset = 0) out vec4 next_position_and_age;
layout(location = 1, xfb_buffer = 0, xfb_offset = 16) out vec4 next_velocity_and_drag;

void main() {
  vec3 position = position_and_age.xyz;
  vec3 velocity = velocity_and_drag.xyz;
  vec3 toward = attractor - position;
  float closeness = inversesqrt(dot(toward, toward) + 0.1);
  vec3 pull = toward * (30 * closeness * closeness * closeness);
  velocity += (pull + vec3(0, -9.8, 0) - velocity * velocity_and_drag.w) * seconds;
  position += velocity * seconds;
  if (position.y < 0) velocity.y = 0.6 * abs(velocity.y);
  next_position_and_age = vec4(position, position_and_age.w + seconds);
  next_velocity_and_drag = vec4(velocity, velocity_and_drag.w);
  gl_PointSize = 1;
}
