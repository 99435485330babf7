#version 450
layout(location = 0) in vec4 colour;
layout(binding = 1) uniform Light { vec4 ambient; vec4 sun; } light;
layout(location = 0) out vec4 result;

void main() { result = vec4(colour.rgb * (light.ambient.rgb + light.sun.rgb), 1); }
