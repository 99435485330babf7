#version 450
#extension GL_GOOGLE_include_directive : require
#include "flow_model.glsl"
#include "words.glsl"

void main() { outputs[id] = flow(variant, inputs[id]); }
