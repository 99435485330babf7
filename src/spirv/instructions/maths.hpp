// Elementary functions built from the IR's exact operations, so that they give the same bits on every machine.
#pragma once

#include "spirv/instructions/scalar.hpp"

namespace retriever::spirv::maths {

// These take an f32, and meet the precision that Vulkan asks. exp2 and log2 treat denormals as zero.
Real sin(Real x);
Real cos(Real x);
Real tan(Real x);
Real asin(Real x);
Real acos(Real x);
Real atan(Real x);
Real atan2(Real y, Real x);
Real sinh(Real x);
Real cosh(Real x);
Real tanh(Real x);
Real asinh(Real x);
Real acosh(Real x);
Real atanh(Real x);
Real exp(Real x);
Real exp2(Real x);
Real log(Real x);
Real log2(Real x);
Real pow(Real x, Real y);

// These take an f32 or an f64.
Real ldexp(Real x, I32 exponent);

struct Decomposed {
  Real significand;
  I32 exponent;
};
Decomposed frexp(Real x);

}  // namespace retriever::spirv::maths
