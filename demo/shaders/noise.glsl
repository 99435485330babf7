// Value noise. Its hash is integer arithmetic, so every driver draws the same clouds.

float lattice_value(ivec2 corner) {
  uint hash = uint(corner.x) * 0x9e3779b1u ^ uint(corner.y) * 0x85ebca77u;
  hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
  return float(hash >> 8) / 16777216.0;
}

float value_noise(vec2 point) {
  ivec2 cell = ivec2(floor(point));
  vec2 weight = smoothstep(0, 1, fract(point));
  return mix(mix(lattice_value(cell), lattice_value(cell + ivec2(1, 0)), weight.x),
             mix(lattice_value(cell + ivec2(0, 1)), lattice_value(cell + ivec2(1, 1)), weight.x), weight.y);
}

// Between 0 and 1.
float clouds(vec2 point, int octaves) {
  float sum = 0;
  float amplitude = 0.5;
  for (int octave = 0; octave < octaves; ++octave) {
    sum += amplitude * value_noise(point);
    point = mat2(1.9, 0.7, -0.7, 1.9) * point + 5.3;
    amplitude *= 0.5;
  }
  return sum + amplitude;
}
