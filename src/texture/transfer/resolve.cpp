#include "texture/transfer/resolve.hpp"

#include <cstring>
#include <vector>

#include "ir/control.hpp"
#include "texture/layout/texel_memory.hpp"
#include "texture/transfer/bands.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Format;
using format::Texel;

struct ResolveKey {
  VkFormat format;
  uint32_t samples;
  VkResolveModeFlagBits mode;
};

struct ResolveJob {
  const std::byte* source;
  std::byte* destination;
  uint64_t sample_pitch_bytes;
  uint32_t source_pitch_bytes;
  uint32_t destination_pitch_bytes;
  uint32_t width;
  uint32_t rows;
};

template <class V>
V combine(VkResolveModeFlagBits mode, V a, V b) {
  return mode == VK_RESOLVE_MODE_MIN_BIT ? min(a, b) : max(a, b);
}

// Halving before adding cannot overflow, and leaves equal samples as they are.
Value combine(const Format& format, VkResolveModeFlagBits mode, Value a, Value b) {
  if (format.is_integer())
    return format.is_signed() ? Value(combine(mode, I32(a), I32(b))) : combine(mode, U32(a), U32(b));
  return mode == VK_RESOLVE_MODE_AVERAGE_BIT ? fma(F32(a), F32(0.5F), F32(b) * 0.5F) : combine(mode, F32(a), F32(b));
}

format::Words combine_samples(const Format& format, VkResolveModeFlagBits mode,
                              const std::vector<format::Words>& samples) {
  std::vector<Texel> texels;
  texels.reserve(samples.size());
  for (const format::Words& words : samples)
    texels.push_back(format::decode(format, words, format::SrgbPrecision::curved));
  for (size_t count = texels.size() / 2; count != 0; count /= 2) {
    for (size_t index = 0; index < count * 4; ++index) {
      Value& value = texels[index / 4][index % 4];
      value = combine(format, mode, value, texels[index / 4 + count][index % 4]);
    }
  }
  return format::encode(format, texels[0]);
}

// Most pixels lie inside one primitive, where every mode gives sample zero.
format::Words resolve_vector(const ResolveKey& key, Access at, U64 sample_pitch_bytes) {
  const Format& format = format::get_format(key.format);
  std::vector<format::Words> samples;
  U32 differences = 0U;
  for (uint32_t sample = 0; sample < key.samples; ++sample, at.base = at.base + sample_pitch_bytes) {
    samples.push_back(load_texel(format.size_bytes, at, Spacing::consecutive));
    for (unsigned word = 0; word < format.word_count() && sample != 0; ++word) {
      differences = differences | (samples[sample][word] ^ samples[0][word]);
    }
  }
  std::array<Variable<U32>, 4> result;
  for (unsigned word = 0; word < format.word_count(); ++word) result[word].set(samples[0][word]);
  when(any(differences != 0U), [&] {
    const format::Words words = combine_samples(format, key.mode, samples);
    for (unsigned word = 0; word < format.word_count(); ++word) {
      result[word].set(select(differences != 0U, words[word], samples[0][word]));
    }
  });
  return {result[0].get(), result[1].get(), result[2].get(), result[3].get()};
}

void emit_resolve(const ResolveKey& key) {
  const unsigned size_bytes = format::get_format(key.format).size_bytes;
  const Address job = parameter(0);
  const U32 width = load_field<U32>(job, offsetof(ResolveJob, width));
  for_range(0U, load_field<U32>(job, offsetof(ResolveJob, rows)), 1U, [&](U32 y) {
    const auto row = [&](size_t address, size_t pitch) {
      return load_field<Address>(job, address) + convert<U64>(y * load_field<U32>(job, pitch));
    };
    const Address source = row(offsetof(ResolveJob, source), offsetof(ResolveJob, source_pitch_bytes));
    const Address destination = row(offsetof(ResolveJob, destination), offsetof(ResolveJob, destination_pitch_bytes));
    for_range(0U, width, lane_count, [&](U32 x) {
      const Access at{.base = source + convert<U64>(x * size_bytes), .predicate = I32(x + lane_index()) < I32(width)};
      store_row(size_bytes, destination, x, width,
                resolve_vector(key, at, load_field<U64>(job, offsetof(ResolveJob, sample_pitch_bytes))));
    });
  });
}

void copy_sample_zero(const ResolveJob& job, uint64_t texel_bytes) {
  for (uint64_t row = 0; row < job.rows; ++row) {
    std::memmove(job.destination + row * job.destination_pitch_bytes, job.source + row * job.source_pitch_bytes,
                 job.width * texel_bytes);
  }
}

Surface moved(Surface surface, int32_t x, int32_t y) {
  surface.address += int64_t{y} * surface.row_pitch_bytes + int64_t{x} * format::get_format(surface.format).size_bytes;
  return surface;
}

}  // namespace

Resolver::Resolver(RoutineCache& routines, const Resolve& resolve, uint64_t pixel_count) : resolve_(resolve) {
  const ResolveKey key{resolve.source.format, resolve.source.samples, resolve.mode};
  const bool averages_integers = format::get_format(key.format).is_integer() && key.mode == VK_RESOLVE_MODE_AVERAGE_BIT;
  if (key.mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT || averages_integers) return;
  routine_ = routines.find(hash_object(key), "resolve", [&] { emit_resolve(key); });
  routine_->expect(divide_up(pixel_count, lane_count));
}

void Resolver::run(const VkRect2D& area, uint32_t layer) const {
  const auto start = [&](const Surface& surface) {
    return moved(surface, area.offset.x, area.offset.y).address + layer * surface.layer_pitch_bytes;
  };
  const auto& [from, to, mode] = resolve_;
  const ResolveJob job{start(from),        start(to),         from.sample_pitch_bytes, from.row_pitch_bytes,
                       to.row_pitch_bytes, area.extent.width, area.extent.height};
  routine_ ? routine_->run(&job) : copy_sample_zero(job, format::get_format(from.format).size_bytes);
}

void resolve_image(RoutineCache& routines, const Image& source, const Image& destination, const VkImageResolve2& region,
                   WorkerPool* workers, ResolveModes modes) {
  const uint32_t layer_count =
      source.layer_count(region.srcSubresource.baseArrayLayer, region.srcSubresource.layerCount);
  const VkExtent3D extent = region.extent;
  for_each_aspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    const auto corner = [&](const Image& image, const VkImageSubresourceLayers& layers, VkOffset3D offset) {
      return moved(image.surface(aspect, layers.mipLevel, layers.baseArrayLayer + offset.z), offset.x, offset.y);
    };
    const Resolver resolver(routines,
                            {corner(source, region.srcSubresource, region.srcOffset),
                             corner(destination, region.dstSubresource, region.dstOffset),
                             aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? modes.stencil : modes.colour_or_depth},
                            uint64_t{extent.width} * extent.height * layer_count);
    const uint64_t row_cost = divide_up(extent.width, lane_count) * generated_vector_cost;
    for_each_band(workers, layer_count, extent.height, row_cost, [&](Band band) {
      resolver.run({{0, static_cast<int32_t>(band.first_row)}, {extent.width, band.row_count}}, band.picture);
    });
  });
}

}  // namespace retriever::texture
