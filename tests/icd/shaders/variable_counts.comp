#version 450
#extension GL_EXT_nonuniform_qualifier : require

// Sets 1 to 3 each have one binding of a variable count, which is used only where `uses` says so.
layout(local_size_x = 1) in;
layout(push_constant) uniform Choice { uint uses, index; };
layout(set = 0, binding = 0) buffer Output { uint words[]; };
layout(set = 1, binding = 0) buffer Single { uint word; } single;
layout(set = 2, binding = 0) buffer Many { uint word; } many[];
layout(set = 3, binding = 0, r32ui) uniform uimage2D images[];

void main() {
  words[0] = 7;
  if (uses == 0) return;
  words[1] = single.word;
  words[2] = many[index].word;
  words[3] = imageLoad(images[index], ivec2(0)).x;
}
