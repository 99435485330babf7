// Valid as GLSL and as C++, so the C++ compiler gives the expected values.
uint nested_loops(uint x) {
  uint sum = 0u;
  for (uint i = 0u; i < x % 7u; ++i) {
    if ((x + i) % 3u == 0u) continue;
    uint j = 0u;
    do {
      sum = sum * 3u + j;
      if (sum % 11u == 0u) break;
      if (sum % 29u == 0u) return sum + 1000u;
    } while (++j < i);
    sum += 5u;
  }
  return sum;
}

uint falling_cases(uint x) {
  uint y = 1u;
  switch (x % 9u) {
    case 0u: y += 2u;
    case 1u:
    case 2u:
      y *= 3u;
      if (x > 40u) break;
    default: y += 7u;
    case 5u: y *= 11u; break;
    case 6u: return 99u;
    case 7u: break;
  }
  return y;
}

uint switch_in_loop(uint x) {
  uint y = x;
  for (uint i = 0u; i < 6u; ++i) {
    switch ((y + i) & 3u) {
      case 0u: y += 5u; continue;
      case 1u:
        if (y > 50u) break;
        y *= 2u;
        break;
      default: y ^= i;
    }
    y += 1u;
  }
  return y;
}

uint short_circuits(uint x) {
  uint calls = 0u;
  bool chosen = (x > 10u && nested_loops(x + calls++) > 4u) || falling_cases(x + calls++) == 99u;
  return calls * 2u + (chosen ? 1u : 0u);
}

uint indexed_array(uint x) {
  uint values[5];
  for (uint i = 0u; i < 5u; ++i) values[i] = x * i;
  values[x % 5u] += 17u;
  return values[(x / 5u) % 5u] + values[2];
}

uint flow(int choice, uint x) {
  if (choice == 0) return nested_loops(x);
  if (choice == 1) return falling_cases(x);
  if (choice == 2) return switch_in_loop(x);
  if (choice == 3) return short_circuits(x);
  return indexed_array(x);
}
