#include "texture/sampling/shader_access.hpp"

#include "ir/control.hpp"
#include "texture/layout/texel_memory.hpp"
#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/image_op.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;

// The address that all lanes use, or each lane's own.
Address chosen(const ImageOperand& image, Address address) { return image.non_uniform ? address : first(address); }

U32 field(const ImageOperand& image, size_t offset_bytes) {
  return load_field<U32>(chosen(image, image.descriptor), offset_bytes);
}

U32 short_field(const ImageOperand& image, size_t offset_bytes) {
  return convert<U32>(load_field<U16>(chosen(image, image.descriptor), offset_bytes));
}

Type word_type(const ImageOperand& image) { return image.type == Type::f32 ? Type::f32 : Type::i32; }

template <class Operands>
Texel run_on_view(const ImageOperand& image, Address sampler, Request request, const Operands& operands, Type type) {
  request.dimension = image.dimension;
  request.arrayed = image.arrayed;
  return emit_opaque({image.descriptor, sampler, image.non_uniform, request, type, list_operands(operands)});
}

// A storage image that names its format needs no routine: the shader reaches the texel by the descriptor alone.
bool is_direct(const ImageOperand& image, const TexelOperands& operands) {
  return image.format != VK_FORMAT_UNDEFINED && !operands.lod.present();
}

Bool has_named_format(const ImageOperand& image) {
  return short_field(image, offsetof(ImageDescriptor, format)) == static_cast<uint32_t>(image.format);
}

// The view's routine takes over then. A null descriptor has no format.
Bool has_other_format(const ImageOperand& image) {
  return !has_named_format(image) & (short_field(image, offsetof(ImageDescriptor, format)) != 0U);
}

// A view with smaller texels than the shader names is invalid, and must not lead outside its memory.
Bool has_room_for_texels(const ImageOperand& image) {
  const uint32_t size_bytes = format::get_format(image.format).size_bytes;
  return short_field(image, offsetof(ImageDescriptor, texel_bytes)) >= size_bytes;
}

Access direct_access(const ImageOperand& image, const TexelOperands& operands, Bool suits_view) {
  const Level level{.size = {I32(field(image, offsetof(ImageDescriptor, width))),
                             I32(field(image, offsetof(ImageDescriptor, height))),
                             I32(field(image, offsetof(ImageDescriptor, slices)))},
                    .offset_bytes = 0U,
                    .row_pitch_bytes = field(image, offsetof(ImageDescriptor, row_pitch_bytes)),
                    .slice_pitch_bytes = field(image, offsetof(ImageDescriptor, slice_pitch_bytes))};
  const Place place = place_of(image.dimension, image.arrayed, operands);
  const unsigned size_bytes = format::get_format(image.format).size_bytes;
  Access at{.base = load_field<Address>(chosen(image, image.descriptor), offsetof(ImageDescriptor, address)),
            .offset = row_offset_bytes(level, place) + times_size(place.x, size_bytes),
            .predicate = contains(level, place) & suits_view};
  if (image.multisampled && operands.sample.present()) {
    at.offset = at.offset + U32(operands.sample) * field(image, offsetof(ImageDescriptor, sample_pitch_bytes));
    at.predicate = at.predicate & (U32(operands.sample) < query_samples(image));
  }
  return at;
}

Texel read_words(const ImageOperand& image, const TexelOperands& operands) {
  const Type type = word_type(image);
  const auto through_view = [&] {
    return run_on_view(image, Address(0), Request{.operation = Operation::read}, operands, type);
  };
  if (!is_direct(image, operands)) return through_view();

  const format::Format& format = transport_format(image.format);
  const bool is_guess = may_be_guessed(image.format);
  const Access at = direct_access(image, operands, is_guess ? has_named_format(image) : has_room_for_texels(image));
  Texel direct = format::decode(format, load_texel(format.size_bytes, at));
  for (Value& value : direct) value = bit_cast(value, type);
  if (!is_guess) return direct;

  Texel result;
  for (Value& variable : result) variable = make_variable(type);
  const auto set_result = [&](const Texel& texel) {
    for (unsigned index = 0; index < 4; ++index) write_variable(result[index], {}, texel[index]);
  };
  set_result(direct);
  when(has_other_format(image), [&] { set_result(through_view()); });
  for (Value& value : result) value = read_variable(value, type);
  return result;
}

}  // namespace

bool may_be_guessed(VkFormat named) { return format::get_format(named).channels[0].bits == 32; }

Texel sample(const ImageOperand& image, const SampleOperands& operands) {
  const Request request{.operation = Operation::sample,
                        .in_quads = !operands.lod.present() && !operands.gradient_x[0].present()};
  return run_on_view(image, operands.sampler, request, operands, word_type(image));
}

Texel gather(const ImageOperand& image, const SampleOperands& operands, unsigned component) {
  const Request request{.operation = Operation::gather, .component = operands.reference.present() ? 0 : component & 3};
  return run_on_view(image, operands.sampler, request, operands, word_type(image));
}

std::array<F32, 2> query_lod(const ImageOperand& image, const SampleOperands& operands) {
  const Texel result =
      run_on_view(image, operands.sampler, Request{.operation = Operation::query_lod}, operands, Type::f32);
  return {F32(result[0]), F32(result[1])};
}

Texel read(const ImageOperand& image, const TexelOperands& operands) {
  const Texel words = read_words(image, operands);
  if (image.type != Type::i64) return words;
  return {convert<U64>(U32(words[0])) | convert<U64>(U32(words[1])) << uint64_t{32}, U64(0), U64(0),
          convert<U64>(U32(words[3]))};
}

void write(const ImageOperand& image, const TexelOperands& operands, const Texel& texel) {
  Texel words = texel;
  if (image.type == Type::i64) words = {convert<U32>(U64(texel[0])), convert<U32>(U64(texel[0]) >> uint64_t{32})};
  const auto through_view = [&] {
    WriteOperands all{.place = operands};
    for (unsigned index = 0; index < 4; ++index) {
      if (words[index].present()) all.values[index] = bit_cast<U32>(words[index]);
    }
    run_on_view(image, Address(0), Request{.operation = Operation::write}, all, Type::i32);
  };
  if (!is_direct(image, operands)) return through_view();
  const format::Format& format = transport_format(image.format);
  const bool is_guess = may_be_guessed(image.format);
  const Access at = direct_access(image, operands, is_guess ? has_named_format(image) : has_room_for_texels(image));
  store_texel(format.size_bytes, at, format::encode(format, words));
  if (is_guess) when(has_other_format(image), through_view);
}

TexelPointer texel_pointer(const ImageOperand& image, const TexelOperands& operands) {
  ImageOperand named = image;
  if (named.format == VK_FORMAT_UNDEFINED)
    named.format = image.type == Type::i64 ? VK_FORMAT_R64_UINT : VK_FORMAT_R32_UINT;
  const Access at = direct_access(named, operands, has_room_for_texels(named));
  return {at.base + convert<U64>(at.offset), at.predicate};
}

std::array<U32, 3> query_size(const ImageOperand& image, U32 lod) {
  constexpr size_t fields[] = {offsetof(ImageDescriptor, width), offsetof(ImageDescriptor, height),
                               offsetof(ImageDescriptor, slices)};
  const unsigned axes = axis_count(image.dimension);
  std::array<U32, 3> size;
  for (unsigned axis = 0; axis < axes; ++axis) {
    const U32 whole = field(image, fields[axis]);
    size[axis] = lod.present() ? max(whole >> lod, min(whole, U32(1))) : whole;  // A null descriptor gives 0.
  }
  if (image.arrayed && axes < 3) size[axes] = field(image, fields[2]) / (image.dimension == Dimension::cube ? 6U : 1U);
  return size;
}

U32 query_levels(const ImageOperand& image) { return short_field(image, offsetof(ImageDescriptor, levels)); }
U32 query_samples(const ImageOperand& image) { return short_field(image, offsetof(ImageDescriptor, samples)); }

}  // namespace retriever::texture
