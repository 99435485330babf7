// An image instruction as an opaque op of the IR, which waits until it is known what code suits it.
#pragma once

#include "ir/passes/rewrite.hpp"
#include "texture/sampling/request.hpp"

namespace retriever::texture {

struct ImageOp {
  ir::Address descriptor;
  ir::Address sampler;  // 0 for a read or a write.
  bool non_uniform = false;
  Request request;                // Its `operands` and `uniform_lod` are worked out when the op is replaced.
  ir::Type type = ir::Type::f32;  // Of the results: f32 or i32.
  OperandList operands;
};

format::Texel emit_opaque(const ImageOp& op);

constexpr bool is_image_op(ir::Op op) { return op == ir::Op::opaque_read || op == ir::Op::opaque_effect; }
// The instruction's operands that are the two addresses.
constexpr unsigned descriptor_operand = 0;
constexpr unsigned sampler_operand = 1;

// The op at that place of the function that is being rewritten, with new values.
ImageOp translate_image_op(const ir::Function& source, ir::Id id, ir::Rewriter& rewriter);

}  // namespace retriever::texture
