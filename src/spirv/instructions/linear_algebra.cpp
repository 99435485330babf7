// Products of vectors and matrices, and the geometric functions of GLSL.std.450.
#include <spirv/unified1/GLSL.std.450.h>

#include <bit>

#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using Reals = std::vector<Real>;

// One instruction's operands and its way of adding products.
class Algebra {
 public:
  Algebra(Context& context, const Instruction& in) : context_(context), in_(in), fuses_(context.may_contract(in)) {}

  Reals operand(uint32_t index) const {
    if (context_.type_of(in_[index]).scalar == ir::Type::none) fail_invalid("operand %u is not numeric", index);
    Reals values;
    for (const Value value : context_.slots(in_[index])) values.push_back(widen(value));
    return values;
  }

  Real multiply_add(Real a, Real b, Real c) const { return fuses_ ? fma(a, b, c) : a * b + c; }

  Real dot(const Reals& a, const Reals& b) const {
    Real sum = a.at(0) * b.at(0);
    for (size_t i = 1; i < a.size(); ++i) sum = multiply_add(a[i], b.at(i), sum);
    return sum;
  }

  Real length(const Reals& x) const { return x.size() == 1 ? abs(x[0]) : sqrt(dot(x, x)); }

  // Of operands 0 and 1 as matrices; `inner` is the size that they share.
  void define_product(uint32_t inner) const {
    const Reals a = operand(0);
    const Reals b = operand(1);
    const size_t rows = inner == 0 ? 0 : a.size() / inner;
    if (rows == 0) fail_invalid("the operands' sizes do not match");
    context_.define_each(in_, [&](uint32_t slot) {
      const size_t row = slot % rows;
      const size_t column = slot / rows;
      Real sum = a[row] * b.at(column * inner);
      for (size_t k = 1; k < inner; ++k) sum = multiply_add(a[k * rows + row], b.at(column * inner + k), sum);
      return sum;
    });
  }

  // Of the rows and columns whose bits are set. The builder shares the minors that repeat.
  Real determinant(const Reals& matrix, uint32_t size, uint32_t rows, uint32_t columns) const {
    const uint32_t column = std::countr_zero(columns);
    std::optional<Real> sum;
    bool is_negative = false;
    for (uint32_t row = 0; row < size; ++row) {
      if ((rows >> row & 1) == 0) continue;
      const Real element = matrix.at(column * size + row);
      if (std::has_single_bit(rows)) return element;
      const Real term = element * determinant(matrix, size, rows & ~(1U << row), columns & (columns - 1));
      sum = !sum ? term : is_negative ? *sum - term : *sum + term;
      is_negative = !is_negative;
    }
    return *sum;
  }

  uint32_t square_size() const {
    const Type& type = context_.type_of(in_[0]);
    if (type.kind != Type::Kind::matrix || type.count != type.element->count) fail_invalid("the matrix is not square");
    return type.count;
  }

  void define_determinant() const {
    const uint32_t all = (1U << square_size()) - 1;
    context_.define(in_, determinant(operand(0), square_size(), all, all));
  }

  void define_inverse() const {
    const Reals matrix = operand(0);
    const uint32_t size = square_size();
    const uint32_t all = (1U << size) - 1;
    const Real scale = 1 / determinant(matrix, size, all, all);
    context_.define_each(in_, [&](uint32_t slot) {
      const uint32_t row = slot % size;
      const uint32_t column = slot / size % size;
      return determinant(matrix, size, all & ~(1U << column), all & ~(1U << row)) *
             ((row + column) % 2 ? -scale : scale);
    });
  }

  void define_distance() const {
    Reals difference = operand(0);
    for (uint32_t i = 0; i < difference.size(); ++i) difference[i] = difference[i] - context_.real(in_[1], i);
    context_.define(in_, length(difference));
  }

  void define_normalized() const {
    const Reals x = operand(0);
    const Real scale = 1 / length(x);
    context_.define_each(in_, [&](uint32_t i) { return x.size() == 1 ? x[0] / abs(x[0]) : x.at(i) * scale; });
  }

  // Unfused, so that parallel vectors give exactly zero.
  void define_cross() const {
    const Reals a = operand(0);
    const Reals b = operand(1);
    context_.define_each(
        in_, [&](uint32_t i) { return a.at((i + 1) % 3) * b.at((i + 2) % 3) - a.at((i + 2) % 3) * b.at((i + 1) % 3); });
  }

  void define_face_forward() const {
    const Reals normal = operand(0);
    const Bool faces = dot(operand(2), operand(1)) < 0;
    context_.define_each(in_, [&](uint32_t i) { return select(faces, normal.at(i), -normal.at(i)); });
  }

  void define_reflection() const {
    const Reals incident = operand(0);
    const Reals normal = operand(1);
    const Real scale = dot(normal, incident) * -2;
    context_.define_each(in_, [&](uint32_t i) { return multiply_add(scale, normal.at(i), incident.at(i)); });
  }

  void define_refraction() const {
    const Reals incident = operand(0);
    const Reals normal = operand(1);
    const Real cosine = dot(normal, incident);
    const Real eta(ir::convert(operand(2).at(0), true, cosine.type(), true));
    const Real k = 1 - eta * eta * (1 - cosine * cosine);
    const Real scale = -multiply_add(eta, cosine, sqrt(k));
    context_.define_each(in_, [&](uint32_t i) {
      return select(k < 0, k.like(0), multiply_add(scale, normal.at(i), eta * incident.at(i)));
    });
  }

 private:
  Context& context_;
  const Instruction& in_;
  bool fuses_;
};

void transpose(Context& context, const Instruction& in) {
  const Type& type = context.type_of(in[0]);
  if (type.kind != Type::Kind::matrix) fail_invalid("the operand is not a matrix");
  const Slots matrix = context.slots(in[0]);
  context.define_each(in, [&](uint32_t i) { return matrix[i % type.count * type.element->count + i / type.count]; });
}

}  // namespace

bool emit_linear_algebra(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpDot:
    case OpVectorTimesMatrix:
    case OpMatrixTimesVector:
    case OpMatrixTimesMatrix: Algebra(context, in).define_product(context.type_of(in[0]).count); break;
    case OpOuterProduct: Algebra(context, in).define_product(1); break;
    case OpTranspose: transpose(context, in); break;
    default: return false;
  }
  return true;
}

bool emit_glsl_geometry(Context& context, uint32_t number, const Instruction& in) {
  const Algebra algebra(context, in);
  switch (number) {
    case GLSLstd450Determinant: algebra.define_determinant(); break;
    case GLSLstd450MatrixInverse: algebra.define_inverse(); break;
    case GLSLstd450Length: context.define(in, algebra.length(algebra.operand(0))); break;
    case GLSLstd450Distance: algebra.define_distance(); break;
    case GLSLstd450Cross: algebra.define_cross(); break;
    case GLSLstd450Normalize: algebra.define_normalized(); break;
    case GLSLstd450FaceForward: algebra.define_face_forward(); break;
    case GLSLstd450Reflect: algebra.define_reflection(); break;
    case GLSLstd450Refract: algebra.define_refraction(); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
