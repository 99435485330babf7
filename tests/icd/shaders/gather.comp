#version 450

// Copies the first word of each input to the output, at the pushed place.
layout(local_size_x = 1) in;
layout(push_constant) uniform Place { uint place; };
layout(set = 0, binding = 0) buffer Output { uint words[]; };
layout(set = 1, binding = 1) uniform Pair { uint word; } pair[2];
layout(set = 1, binding = 4) uniform Last { uint last; };

void main() {
  words[3 * place] = pair[0].word;
  words[3 * place + 1] = pair[1].word;
  words[3 * place + 2] = last;
}
