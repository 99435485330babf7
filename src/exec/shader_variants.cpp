#include "exec/shader_variants.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace retriever::exec {
namespace {

constexpr size_t max_candidates = 128;
constexpr uint64_t likely_rounds = 4;

}  // namespace

uint64_t hot_vectors(const Settings& settings) {
  constexpr uint64_t usual = 8192;
  return settings.tier == Tier::automatic ? usual : settings.tier == Tier::interpreter ? UINT64_MAX : 0;
}

ShaderVariants::ShaderVariants(const ir::Shader* shader) : general_(shader) {
  if (!shader || !shader->opaque_body) return;
  slots_.emplace(*shader->opaque_body);
  if (has_loops(*shader)) rounds_ = likely_rounds;
}

ShaderVariants::Candidate ShaderVariants::announce(const void* resources, uint64_t vectors) {
  if (!slots_) return Candidate::none;
  std::array<texture::BoundImage, texture::ImageSlots::max_count> room;
  const std::span images(room.data(), slots_->count());
  slots_->read(resources, images);

  const std::lock_guard lock(mutex_);
  auto use = std::ranges::find_if(uses_, [&](const Use& known) { return std::ranges::equal(known.images, images); });
  if (use == uses_.end()) {
    if (uses_.size() == max_candidates) return Candidate::none;
    use = uses_.insert(use, {.images = {images.begin(), images.end()}});
  }
  use->vectors += vectors * rounds_;
  return static_cast<Candidate>(use - uses_.begin());
}

uint8_t ShaderVariants::choose(Candidate candidate, uint64_t hot_vectors) {
  if (candidate == Candidate::none) return 0;
  const std::lock_guard lock(mutex_);
  Use& use = uses_[static_cast<size_t>(candidate)];
  // Each further variant has to earn more, as the others then share what a compile of the shader itself gains.
  if (!use.variant && use.vectors / count_ / count_ >= hot_vectors) use.variant = add_variant(use);
  return use.variant.value_or(0);
}

uint8_t ShaderVariants::add_variant(const Use& use) {
  if (count_ == max_count) return 0;
  try {
    variants_[count_] = std::make_unique<ir::Shader>(slots_->specialise(*general_, use.images));
  } catch (const Error&) {
    return 0;  // A view does not suit its instruction. The call says so, if the instruction ever runs.
  }
  return count_++;
}

}  // namespace retriever::exec
