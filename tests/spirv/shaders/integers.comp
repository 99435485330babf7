#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#include "words.glsl"

uint evaluate(uint x, uint y) {
  int offset = int(y % 33u);
  int count = int((y >> 8) % uint(33 - offset));
  uint high, low;
  switch (variant) {
    case 0: return bitfieldExtract(x, offset, count);
    case 1: return uint(bitfieldExtract(int(x), offset, count));
    case 2: return bitfieldInsert(x, y, offset, count);
    case 3: return bitfieldReverse(x);
    case 4: return uint(findLSB(x));
    case 5: return uint(findMSB(int(x)));
    case 6: return uint(int(x) % (int(y) >> 20 | 1));
    case 7: umulExtended(x, y, high, low); return high ^ low;
    case 8: low = uaddCarry(x, y, high); return low ^ high << 31;
    case 9: return uint(int(int8_t(x) * int8_t(y)));
    case 10: return unpack32(pack64(uvec2(x, y)) >> 12).x;
    default: return packUnorm4x8(unpackUnorm4x8(x).wzyx);
  }
}

void main() { outputs[id] = evaluate(inputs[id], inputs[id ^ 1u]); }
