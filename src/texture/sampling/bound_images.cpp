#include "texture/sampling/bound_images.hpp"

#include <algorithm>
#include <cstring>

#include "ir/passes/passes.hpp"
#include "texture/sampling/image_op.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

constexpr ImageDescriptor null_image;
constexpr SamplerDescriptor null_sampler;

bool have_same_sizes(const ImageDescriptor* a, const ImageDescriptor* b) {
  return a->width == b->width && a->height == b->height && a->slices == b->slices && a->levels == b->levels;
}

// An instruction without a sampler has no address to lend to another.
bool are_equal(const SamplerDescriptor* a, const SamplerDescriptor* b) {
  if (a == &null_sampler || b == &null_sampler) return a == b;
  return std::bit_cast<std::array<std::byte, sizeof *a>>(*a) == std::bit_cast<std::array<std::byte, sizeof *b>>(*b);
}

// The first index whose descriptor is like that one's.
template <class Descriptor>
uint8_t class_of(const Descriptor* const* descriptors, size_t index,
                 bool (*are_alike)(const Descriptor*, const Descriptor*)) {
  uint8_t first = 0;
  while (first < index && !are_alike(descriptors[first], descriptors[index])) ++first;
  return first;
}

Neighbours neighbours_in(const Shader& shader) {
  if (shader.stage == Stage::fragment) return Neighbours::quads;
  return shader.stage == Stage::compute && shader.local_size[0] % 8 == 0 ? Neighbours::halves : Neighbours::none;
}

}  // namespace

void call_views(Shader& shader) {
  if (std::ranges::none_of(shader.body.instructions, is_image_op, &Instruction::op)) return;
  Function calling = replace_image_ops(shader.body, Neighbours::none, [](Id) { return BoundImage{}; });
  if (ImageSlots(shader.body).count() != 0) shader.opaque_body = std::make_shared<Function>(std::move(shader.body));
  shader.body = std::move(calling);
}

std::optional<ImageSlots::Place> ImageSlots::place_of(const Function& function, Id address) {
  uint64_t offset_bytes = 0;
  if (const Instruction& sum = function[address]; sum.op == Op::add && function[sum.operands[1]].op == Op::constant) {
    offset_bytes = function[sum.operands[1]].immediate;
    address = sum.operands[0];
  }
  const Instruction& load = function[address];
  const Instruction& base = function[load.operands[0]];
  if (load.op != Op::load || load.operands[1] != no_id || base.op != Op::input ||
      Port::of(base).kind != PortKind::resources)
    return {};
  return Place{static_cast<uint32_t>(load.immediate), static_cast<uint32_t>(offset_bytes)};
}

std::optional<ImageSlots::Slot> ImageSlots::slot_of(const Function& function, Id op) {
  const Id sampler_address = function[op].operands[sampler_operand];
  const std::optional<Place> image = place_of(function, function[op].operands[descriptor_operand]);
  const std::optional<Place> sampler = place_of(function, sampler_address);
  if (!image || (!sampler && function[sampler_address].op != Op::constant)) return {};
  return Slot{*image, sampler};
}

ImageSlots::ImageSlots(const Function& opaque_body) {
  for (Id id = 1; id < opaque_body.size() && slots_.size() < max_count; ++id) {
    const std::optional<Slot> slot = is_image_op(opaque_body[id].op) ? slot_of(opaque_body, id) : std::nullopt;
    if (slot && std::ranges::find(slots_, *slot) == slots_.end()) slots_.push_back(*slot);
  }
}

void ImageSlots::read(const void* resources, std::span<BoundImage> bound) const {
  const auto find = [&]<class Descriptor>(Place place, const Descriptor& otherwise) {
    const std::byte* set = nullptr;
    std::memcpy(static_cast<void*>(&set), static_cast<const std::byte*>(resources) + place.set_offset_bytes,
                sizeof set);
    return set ? reinterpret_cast<const Descriptor*>(set + place.offset_bytes) : &otherwise;
  };
  std::array<const ImageDescriptor*, max_count> images;
  std::array<const SamplerDescriptor*, max_count> samplers;
  for (size_t n = 0; n < slots_.size(); ++n) {
    const Slot& slot = slots_[n];
    images[n] = find(slot.image, null_image);
    samplers[n] = slot.sampler ? find(*slot.sampler, null_sampler) : &null_sampler;
    bound[n] = {.format = images[n]->format,
                .size_class = class_of(images.data(), n, have_same_sizes),
                .sampler_class = class_of(samplers.data(), n, are_equal),
                .traits = images[n]->traits,
                .sampler = samplers[n]->state};
  }
}

Shader ImageSlots::specialise(const Shader& shader, std::span<const BoundImage> bound) const {
  const Function& source = *shader.opaque_body;
  Shader variant = shader;
  variant.body = simplify(replace_image_ops(source, neighbours_in(shader), [&](Id op) {
    const auto found = std::ranges::find(slots_, slot_of(source, op));
    return found == slots_.end() ? BoundImage{} : bound[found - slots_.begin()];
  }));
  return variant;
}

}  // namespace retriever::texture
