// Arithmetic whose last bits tend to differ between compilers, libraries and instruction sets.
vec4 arithmetic(vec4 v, uint which) {
  switch (which % 12) {
    case 0: return vec4(sin(v.x * 40), cos(v.y * 4000), tan(v.z * 3), atan(v.x - 0.5, v.y - 0.5));
    case 1: return vec4(pow(v.x, v.y * 9), exp(v.z * 200 - 110), log(v.x - 0.2), exp2(-v.y * 160));
    case 2: return vec4(normalize(v.xyz - 0.5), inversesqrt(v.w - 0.3));
    case 3: return v * v.yzwx + v.zwxy - v.wxyz * 0.3;
    case 4: return vec4(unpackHalf2x16(packHalf2x16(v.xy * vec2(1e5, 1e-5))), unpackSnorm2x16(packSnorm2x16(v.zw)));
    case 5: return vec4(inverse(mat3(v.xyz, v.wzx, v.yxw)) * v.zyw, determinant(mat2(v)));
    case 6: return vec4(ivec4(v * 1e10) / ivec4(v.wzyx * 4) + (ivec4(3) << ivec4(v * 70)));
    case 7: return v * 1e-30 * v.yzwx * 1e-9;
    case 8: return vec4(min(sqrt(v.xy - 0.5), v.zw), max(v.zw, v.xy / floor(v.wz * 2)));
    case 9: return vec4(asin(v.x), acos(v.y), tanh(v.z * 5), smoothstep(0.1, 0.9, v.w));
    case 10: return vec4(mod(v.xy * 1000, v.zw), refract(v.xy, normalize(v.zw), 0.7));
  }
  vec2 orbit = vec2(0);
  float steps = 0;
  for (; steps < 24 && dot(orbit, orbit) < 4; ++steps) {
    orbit = vec2(orbit.x * orbit.x - orbit.y * orbit.y, 2 * orbit.x * orbit.y) + v.xy * 2 - 1.2;
  }
  return vec4(orbit, steps, 1);
}
