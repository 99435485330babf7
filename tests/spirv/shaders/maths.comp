#version 450
#extension GL_GOOGLE_include_directive : require
#include "words.glsl"
layout(push_constant) uniform Second { float y; };

float evaluate(float x) {
  int exponent;
  switch (variant) {
    case 0: return sin(x);
    case 1: return cos(x);
    case 2: return exp2(x);
    case 3: return exp(x);
    case 4: return log2(x);
    case 5: return log(x);
    case 6: return atan(x);
    case 7: return asin(x);
    case 8: return acos(x);
    case 9: return sinh(x);
    case 10: return cosh(x);
    case 11: return tanh(x);
    case 12: return asinh(x);
    case 13: return acosh(x);
    case 14: return atanh(x);
    case 15: return inversesqrt(x);
    case 16: return atan(x, y);
    case 17: return pow(x, y);
    case 18: return pow(x, 13.0);
    case 19: return ldexp(x, int(y));
    case 20: return frexp(x, exponent);
    case 21: return sign(x);
    default: frexp(x, exponent); return float(exponent);
  }
}

void main() { outputs[id] = floatBitsToUint(evaluate(uintBitsToFloat(inputs[id]))); }
