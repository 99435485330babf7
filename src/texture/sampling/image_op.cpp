#include "texture/sampling/image_op.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

constexpr size_t first_bundle = 2;
constexpr size_t bundle_size = 6;

struct Immediate {
  Request request;
  Type type;
  bool non_uniform;
  uint16_t reserved = 0;
};

}  // namespace

format::Texel emit_opaque(const ImageOp& op) {
  const bool writes = op.request.operation == Operation::write;
  Builder& builder = Builder::current();
  Instruction instruction{.op = writes ? Op::opaque_effect : Op::opaque_read,
                          .operands = {op.descriptor.id, op.sampler.id},
                          .immediate = std::bit_cast<uint64_t>(Immediate{op.request, op.type, op.non_uniform})};
  for (size_t first = 0; first < op.operands.size(); first += bundle_size) {
    Instruction bundle{.op = Op::bundle};
    for (size_t n = 0; n < bundle_size; ++n) bundle.operands[n] = op.operands[first + n].id;
    if (bundle != Instruction{.op = Op::bundle})
      instruction.operands[first_bundle + first / bundle_size] = builder.emit(bundle);
  }
  const Value opaque{builder.emit(instruction)};
  format::Texel texel;
  for (unsigned index = 0; index < 4 && !writes; ++index) texel[index] = emit(Op::result, op.type, {opaque}, index);
  return texel;
}

ImageOp translate_image_op(const Function& source, Id id, Rewriter& rewriter) {
  const auto& operands = source[id].operands;
  const auto immediate = std::bit_cast<Immediate>(source[id].immediate);
  ImageOp op{Address(rewriter[operands[descriptor_operand]]), Address(rewriter[operands[sampler_operand]]),
             immediate.non_uniform, immediate.request, immediate.type};
  for (size_t n = 0; n < op.operands.size(); ++n) {
    // An absent bundle is the placeholder, which has no operands.
    op.operands[n] = rewriter[source[operands[first_bundle + n / bundle_size]].operands[n % bundle_size]];
    op.request.operands |= uint32_t{op.operands[n].present()} << n;
  }
  op.request.uniform_lod = with_operands_of(op.request.operation, [&]<class Operands>(Operands) {
    auto typed = operands_from<Operands>(op.operands);
    return lod_of(typed).present() && !lod_of(typed).may_vary();
  });
  return op;
}

}  // namespace retriever::texture
