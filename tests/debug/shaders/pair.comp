#version 450
layout(binding = 0) buffer Part { uint value; } parts[2];

void main() { parts[0].value = 7; }
