#version 450
layout(push_constant) uniform Operands { float a, b, c; };
layout(binding = 1) buffer Results { float fused, subtracted, kept_apart; };

void main() {
  fused = a * b + c;
  subtracted = -c - a * b;
  precise float exact = a * b + c;
  kept_apart = exact;
}
