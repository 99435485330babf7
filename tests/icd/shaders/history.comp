#version 450

layout(constant_id = 0) const uint factor = 1;
layout(push_constant) uniform Pushed { uint recorded, given, sequence; };
layout(binding = 0) buffer History { uint history; };

void main() {
  if (gl_WorkGroupID.x == 0) history = history * factor + recorded + given + sequence * gl_NumWorkGroups.x;
}
