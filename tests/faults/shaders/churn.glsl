// A loop that touches no memory. With a step of 0 it never ends.
layout(push_constant) uniform Loop {
  uint rounds;
  uint step;
};

uint churn(uint value) {
  for (uint round = 0; round < rounds; round += step) value = value * 1664525u + 1013904223u;
  return value;
}
