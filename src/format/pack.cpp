#include "format/pack.hpp"

#include "format/texel.hpp"
#include "ir/builder.hpp"

namespace retriever::format {

// The builder folds the encoder's arithmetic on constants, so a clear and a draw cannot disagree.
std::array<uint32_t, 4> pack_texel(const Format& format, const VkClearValue& value) {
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

}  // namespace retriever::format
