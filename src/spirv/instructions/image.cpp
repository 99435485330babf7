// Image instructions: gathers their operands for texture/.
#include <bit>

#include "spirv/instructions/instructions.hpp"
#include "spirv/resources/access_checks.hpp"
#include "spirv/resources/image_type.hpp"
#include "spirv/resources/pointer.hpp"
#include "spirv/resources/variable.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using Mask = spv::ImageOperandsMask;

// The optional operands, which follow their mask in the order of its bits.
class Optionals {
 public:
  Optionals(const Instruction& in, uint32_t mask_index)
      : in_(in), first_(mask_index + 1), mask_(mask_index < in.size() ? in[mask_index] : 0) {}

  bool has(Mask operand) const { return (mask_ & static_cast<uint32_t>(operand)) != 0; }

  // 0 when absent.
  Id find(Mask operand, uint32_t part = 0) const {
    constexpr auto flags = static_cast<uint32_t>(Mask::NonPrivateTexel | Mask::VolatileTexel | Mask::SignExtend |
                                                 Mask::ZeroExtend | Mask::Nontemporal);
    const uint32_t earlier = mask_ & ~flags & (static_cast<uint32_t>(operand) - 1);
    const bool follows_gradients = (earlier & static_cast<uint32_t>(Mask::Grad)) != 0;
    return has(operand) ? in_[first_ + std::popcount(earlier) + follows_gradients + part] : 0;
  }

  Id either(Mask a, Mask b) const { return has(a) ? find(a) : find(b); }

 private:
  const Instruction& in_;
  uint32_t first_;
  uint32_t mask_;
};

F32 to_f32(Value value) { return F32(ir::convert(widen(value), true, ir::Type::f32, true)); }
F32 optional_float(Context& context, Id id) { return id != 0 ? to_f32(context.slots(id)[0]) : F32(); }
I32 optional_integer(Context& context, Id id) { return id != 0 ? to_i32(context.integer(id)) : I32(); }

Image open_image(const Context& context, const Instruction& in, const Type& type, Slots slots) {
  Image image = describe_image(context, type, slots);
  if (context.source.options.checks_accesses) image.operand.descriptor = checked_image(context, in, image, slots);
  return image;
}

// The first operand.
Image image_of(Context& context, const Instruction& in) {
  return open_image(context, in, context.type_of(in[0]), context.slots(in[0]));
}

struct SampleForm {
  bool has_reference = false;
  bool is_projective = false;
  bool has_layer = true;
};

texture::SampleOperands sample_operands(Context& context, const Instruction& in, const Image& image,
                                        const Optionals& optionals, SampleForm form) {
  texture::SampleOperands operands{.sampler = Address(context.slots(in[0])[1])};
  const Slots coordinates = context.slots(in[1]);
  for (uint32_t i = 0; i < image.axis_count; ++i) {
    operands.coordinates[i] = to_f32(coordinates[i]);
    if (form.is_projective) operands.coordinates[i] = operands.coordinates[i] / to_f32(coordinates[image.axis_count]);
    if (optionals.has(Mask::Grad)) {
      operands.gradient_x[i] = to_f32(context.slots(optionals.find(Mask::Grad, 0))[i]);
      operands.gradient_y[i] = to_f32(context.slots(optionals.find(Mask::Grad, 1))[i]);
    }
    if (const Id offset = optionals.either(Mask::ConstOffset, Mask::Offset))
      operands.offset[i] = to_i32(context.integer(offset, i));
  }
  if (image.operand.arrayed)
    operands.coordinates[image.axis_count] = form.has_layer ? to_f32(coordinates[image.axis_count]) : F32(0);
  if (form.has_reference) {
    operands.reference = optional_float(context, in[2]);
    if (form.is_projective) operands.reference = operands.reference / to_f32(coordinates[image.axis_count]);
  }
  operands.bias = optional_float(context, optionals.find(Mask::Bias));
  operands.lod = optional_float(context, optionals.find(Mask::Lod));
  operands.min_lod = optional_float(context, optionals.find(Mask::MinLod));
  return operands;
}

void define_texel(Context& context, const Instruction& in, const Image& image, const format::Texel& texel) {
  const Type& type = context.type(in.type);
  context.define_each(in, [&](uint32_t i) -> Value {
    const Value value = texel.at(i);
    return ir::is_float(value.type()) ? value : Int(value).resize(type.scalar, image.is_signed);
  });
}

void sample(Context& context, const Instruction& in, SampleForm form) {
  const Image image = image_of(context, in);
  const Optionals optionals(in, form.has_reference ? 3 : 2);
  define_texel(context, in, image,
               texture::sample(image.operand, sample_operands(context, in, image, optionals, form)));
}

void gather(Context& context, const Instruction& in) {
  const Image image = image_of(context, in);
  const Optionals optionals(in, 3);
  const bool has_reference = in.op == OpImageDrefGather;
  texture::SampleOperands operands = sample_operands(context, in, image, optionals, {.has_reference = has_reference});
  const unsigned component = has_reference ? 0 : context.constant(in[2]) % 4;
  const Id offsets = optionals.either(Mask::ConstOffsets, Mask::Offsets);
  if (offsets == 0) return define_texel(context, in, image, texture::gather(image.operand, operands, component));
  format::Texel texel;
  for (uint32_t i = 0; i < texel.size(); ++i) {
    operands.offset = {to_i32(context.integer(offsets, 2 * i)), to_i32(context.integer(offsets, 2 * i + 1))};
    texel[i] = texture::gather(image.operand, operands, component)[3];
  }
  define_texel(context, in, image, texel);
}

void query_lod(Context& context, const Instruction& in) {
  const Image image = image_of(context, in);
  const auto lod =
      texture::query_lod(image.operand, sample_operands(context, in, image, Optionals(in, 2), {.has_layer = false}));
  context.define(in, Values{lod[0], lod[1]});
}

void move_to_fragment(Context& context, texture::TexelOperands& operands) {
  if (context.source.stage != Stage::fragment) fail_invalid("only fragment shaders have input attachments");
  context.shader.has_input_attachments = true;
  for (uint32_t i = 0; i < 2; ++i) {
    const F32 position(ir::input({ir::PortKind::frag_coord, i}, ir::Type::f32));
    operands.coordinates[i] = operands.coordinates[i] + ir::convert<I32>(position, ir::flag::in_range);
  }
  // With multiview no shader writes a layer, and without it the view is 0.
  const auto index = [](ir::PortKind kind) { return I32(ir::input({kind}, ir::Type::i32)); };
  operands.coordinates[2] = index(ir::PortKind::view_index) + index(ir::PortKind::layer);
}

texture::TexelOperands texel_operands(Context& context, const Image& image, Id coordinates,
                                      const Optionals& optionals) {
  texture::TexelOperands operands{.lod = optional_integer(context, optionals.find(Mask::Lod)),
                                  .sample = optional_integer(context, optionals.find(Mask::Sample))};
  const bool has_layer = image.operand.arrayed && !image.is_input_attachment && image.axis_count < 3;
  const Id offset = optionals.either(Mask::ConstOffset, Mask::Offset);
  for (uint32_t i = 0; i < image.axis_count + has_layer; ++i) {
    operands.coordinates[i] = to_i32(Int(context.slots(coordinates)[i]));
    if (offset != 0 && i < image.axis_count)
      operands.coordinates[i] = operands.coordinates[i] + to_i32(context.integer(offset, i));
  }
  if (image.is_input_attachment) move_to_fragment(context, operands);
  return operands;
}

void read(Context& context, const Instruction& in) {
  const Image image = image_of(context, in);
  define_texel(context, in, image,
               texture::read(image.operand, texel_operands(context, image, in[1], Optionals(in, 2))));
}

void write(Context& context, const Instruction& in) {
  const Image image = image_of(context, in);
  const Optionals optionals(in, 3);
  const Slots values = context.slots(in[2]);
  const bool is_signed = optionals.has(Mask::SignExtend) || (image.is_signed && !optionals.has(Mask::ZeroExtend));
  format::Texel texel;
  for (uint32_t i = 0; i < values.size(); ++i) {
    texel.at(i) = image.operand.type == ir::Type::f32 ? Value(to_f32(values[i]))
                                                      : Int(values[i]).resize(image.operand.type, is_signed);
  }
  const texture::TexelOperands operands = texel_operands(context, image, in[1], optionals);
  context.shader.has_side_effects = true;
  const Bool may_store = context.may_store();
  ir::when(may_store.present() ? may_store : Bool(true), [&] { texture::write(image.operand, operands, texel); });
}

void texel_pointer(Context& context, const Instruction& in) {
  const Pointer descriptor = context.pointer(in[0]);
  const Image image = open_image(context, in, *descriptor.pointee, load(context, descriptor));
  texture::TexelOperands operands = texel_operands(context, image, in[1], Optionals(in, 3));
  if (image.operand.multisampled) operands.sample = to_i32(context.integer(in[2]));
  const Type& texel = pointee_of(context, in);
  if (image.operand.format == VK_FORMAT_UNDEFINED || texel.scalar != image.operand.type)
    fail_invalid("the image's format does not suit atomics");
  const texture::TexelPointer found = texture::texel_pointer(image.operand, operands);
  context.define(
      in,
      Pointer{.space = Pointer::Space::memory, .pointee = &texel, .base = found.address, .is_valid = found.in_range});
}

void query(Context& context, const Instruction& in) {
  const texture::ImageOperand image = image_of(context, in).operand;
  std::array<U32, 3> numbers;
  switch (in.op) {
    case OpImageQueryLevels: numbers[0] = texture::query_levels(image); break;
    case OpImageQuerySamples: numbers[0] = texture::query_samples(image); break;
    case OpImageQuerySizeLod: numbers = texture::query_size(image, U32(optional_integer(context, in[1]))); break;
    default: numbers = texture::query_size(image); break;
  }
  context.define_each(in, [&](uint32_t i) { return Int(numbers.at(i)).resize(context.type(in.type).scalar); });
}

}  // namespace

bool emit_image(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpSampledImage: context.define(in, Values{context.slots(in[0])[0], context.slots(in[1])[0]}); break;
    case OpImage: context.define(in, context.slots(in[0])[0]); break;
    case OpImageSampleImplicitLod:
    case OpImageSampleExplicitLod: sample(context, in, {}); break;
    case OpImageSampleDrefImplicitLod:
    case OpImageSampleDrefExplicitLod: sample(context, in, {.has_reference = true}); break;
    case OpImageSampleProjImplicitLod:
    case OpImageSampleProjExplicitLod: sample(context, in, {.is_projective = true}); break;
    case OpImageSampleProjDrefImplicitLod:
    case OpImageSampleProjDrefExplicitLod: sample(context, in, {.has_reference = true, .is_projective = true}); break;
    case OpImageGather:
    case OpImageDrefGather: gather(context, in); break;
    case OpImageQueryLod: query_lod(context, in); break;
    case OpImageFetch:
    case OpImageRead: read(context, in); break;
    case OpImageWrite: write(context, in); break;
    case OpImageTexelPointer: texel_pointer(context, in); break;
    case OpImageQuerySize:
    case OpImageQuerySizeLod:
    case OpImageQueryLevels:
    case OpImageQuerySamples: query(context, in); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
