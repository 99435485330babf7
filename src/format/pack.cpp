#include "format/pack.hpp"

#include "format/texel.hpp"
#include "ir/builder.hpp"

namespace retriever::format {
namespace {

// The builder folds the encoder's arithmetic on constants, so a clear and a draw cannot disagree.
std::array<uint32_t, 4> encode_value(const Format& format, const VkClearValue& value) {
  std::array<uint32_t, 4> packed = std::to_array(value.color.uint32);
  if (format.is_64_bit()) return packed;
  if (format.kind == Kind::stencil) return {value.depthStencil.stencil & 0xFF};

  const ir::Builder builder("pack");
  Texel texel;
  for (unsigned channel = 0; channel < 4; ++channel) {
    // VkClearColorValue says that unsigned integers are cast, where the encoder would clamp.
    const unsigned bits = format.numeric == Numeric::uint ? format.channels[channel].bits : 32;
    texel[channel] = ir::constant(value_type(format), packed[channel] & ((uint64_t{1} << bits) - 1));
  }
  const Words words = encode(format, texel);
  for (unsigned index = 0; index < 4; ++index) {
    packed[index] = words[index].present() ? static_cast<uint32_t>(words[index].constant_bits().value()) : 0;
  }
  return packed;
}

}  // namespace

// Small passes come in thousands, with the same few clears.
std::array<uint32_t, 4> pack_texel(const Format& format, const VkClearValue& value) {
  struct Packed {
    const Format* format;
    std::array<uint32_t, 4> value;
    std::array<uint32_t, 4> texel;
  };
  thread_local std::array<Packed, 8> recent{};
  thread_local size_t count = 0;
  const std::array<uint32_t, 4> words = std::to_array(value.color.uint32);
  for (const Packed& packed : recent) {
    if (packed.format == &format && packed.value == words) return packed.texel;
  }
  return (recent[count++ % recent.size()] = {&format, words, encode_value(format, value)}).texel;
}

}  // namespace retriever::format
