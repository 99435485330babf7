#include "raster/fragment/depth_stencil.hpp"

#include <optional>

#include "base/error.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

template <class V>
Bool compare(VkCompareOp op, V reference, V stored) {
  switch (op) {
    case VK_COMPARE_OP_NEVER: return false;
    case VK_COMPARE_OP_LESS: return reference < stored;
    case VK_COMPARE_OP_EQUAL: return reference == stored;
    case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= stored;
    case VK_COMPARE_OP_GREATER: return reference > stored;
    case VK_COMPARE_OP_NOT_EQUAL: return reference != stored;
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= stored;
    case VK_COMPARE_OP_ALWAYS: return true;
    default: fail_invalid("VkCompareOp %d", op);
  }
}

U32 apply(VkStencilOp op, U32 stored, U32 reference) {
  switch (op) {
    case VK_STENCIL_OP_KEEP: return stored;
    case VK_STENCIL_OP_ZERO: return 0U;
    case VK_STENCIL_OP_REPLACE: return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return min(stored + 1U, 255U);
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return max(stored, 1U) - 1U;
    case VK_STENCIL_OP_INVERT: return ~stored;
    case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1U;
    case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1U;
    default: fail_invalid("VkStencilOp %d", op);
  }
}

class DepthSample {
 public:
  explicit DepthSample(const DepthStencilTest& test)
      : test_(test),
        format_(format::get_format(test.key.depth_format)),
        access_(test.pixels, offsetof(RenderTarget, depth), format_, test.sample) {
    bits_ = is_float() ? bit_cast<U32>(test.depth, flag::hides_nan)
                       : format::encode_unorm(test.depth, format_.channels[0].bits);
  }

  Bool is_within_bounds() const {
    const F32 stored(format::decode(format_, access_.stored())[0]);
    const Address values = test_.data + offsetof(FragmentData, values);
    return (load_field<F32>(values, offsetof(FragmentValues, min_depth_bound)) <= stored) &
           (stored <= load_field<F32>(values, offsetof(FragmentValues, max_depth_bound)));
  }

  Bool passes() const {
    const U32 stored = access_.stored()[0];
    if (is_float()) return compare(test_.key.state.depth_compare, test_.depth, bit_cast<F32>(stored));
    return compare(test_.key.state.depth_compare, I32(bits_), I32(stored & ((1U << format_.channels[0].bits) - 1)));
  }

  void write(Bool where) const { access_.write({bits_}, where); }

 private:
  bool is_float() const { return format_.numeric == format::Numeric::sfloat; }

  const DepthStencilTest& test_;
  const format::Format& format_;
  const AttachmentAccess access_;
  U32 bits_;
};

// Gives the lanes that pass the stencil test.
Bool test_stencil(const DepthStencilTest& test, Bool covered, Bool passes_depth) {
  const AttachmentAccess access(test.pixels, offsetof(RenderTarget, stencil), format::get_format(VK_FORMAT_S8_UINT),
                                test.sample);
  const U32 stored = access.stored()[0];
  const Bool front = test.pixels.quads.front_facing();
  const auto value = [&](size_t offset) {
    const size_t first = offsetof(FragmentData, values) + offsetof(FragmentValues, stencil) + offset;
    return select(front, load_field<U32>(test.data, first) & 255U,
                  load_field<U32>(test.data, first + sizeof(StencilValues)) & 255U);
  };
  const U32 reference =
      test.stencil_reference.present() ? test.stencil_reference & 255U : value(offsetof(StencilValues, reference));
  const U32 compare_mask = value(offsetof(StencilValues, compare_mask));
  const auto by_face = [&](auto emit_face) {
    return select(front, emit_face(test.key.state.stencil[0]), emit_face(test.key.state.stencil[1]));
  };

  const Bool passes = by_face([&](const StencilOps& ops) {
    return compare(ops.compare, I32(reference & compare_mask), I32(stored & compare_mask));
  });
  const U32 updated = by_face([&](const StencilOps& ops) {
    return select(passes,
                  select(passes_depth, apply(ops.pass, stored, reference), apply(ops.depth_fail, stored, reference)),
                  apply(ops.fail, stored, reference));
  });
  if (test.writes && updated.id != stored.id) {
    const U32 flipped_bits = (stored ^ updated) & value(offsetof(StencilValues, write_mask));
    access.write({stored ^ flipped_bits}, covered);
  }
  return passes;
}

}  // namespace

Bool test_depth_and_stencil(const DepthStencilTest& test) {
  const FragmentState& state = test.key.state;
  std::optional<DepthSample> depth;
  if (test.key.depth_format != VK_FORMAT_UNDEFINED) depth.emplace(test);
  const Bool in_bounds = state.depth_bounds_test ? test.covered & depth->is_within_bounds() : test.covered;
  const Bool passes_depth = state.depth_test ? depth->passes() : Bool(true);
  const Bool passes =
      in_bounds & passes_depth & (state.stencil_test ? test_stencil(test, in_bounds, passes_depth) : Bool(true));
  if (test.writes && state.depth_write) depth->write(passes);
  return passes;
}

F32 depth_bias(const Quads& quads, Address data, VkFormat depth_format) {
  F32 resolution = load_field<F32>(data, offsetof(FragmentData, depth_bias_unit));
  if (depth_format == VK_FORMAT_D32_SFLOAT) {
    // The last place of the largest depth: 2^-23 of that depth without its fraction.
    const F32 last_place = bit_cast<F32>(bit_cast<U32>(quads.largest_depth()) & 0x7F800000U) * 0x1p-23F;
    resolution = select(resolution == 0.0F, last_place, resolution);
  }
  const F32 bias = fma(quads.depth_slope(), load_field<F32>(data, offsetof(FragmentData, depth_bias_slope)),
                       resolution * load_field<F32>(data, offsetof(FragmentData, depth_bias_constant)));
  const auto limit = load_field<F32>(data, offsetof(FragmentData, depth_bias_clamp));
  return select(limit > 0.0F, min(bias, limit), select(limit < 0.0F, max(bias, limit), bias));
}

}  // namespace retriever::raster
