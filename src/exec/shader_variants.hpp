// A shader, and its variants with sampling inlined for the views and samplers that it has done much work with.
#pragma once

#include <mutex>
#include <optional>

#include "base/settings.hpp"
#include "texture/sampling/bound_images.hpp"

namespace retriever::exec {

// The work, in vectors, after which quicker code is worth generating. Where a tier is demanded that is at once, but the
// interpreter never gets such code, so that comparing the tiers also compares the two kinds.
uint64_t hot_vectors(const Settings& settings);

// Any thread may use it.
class ShaderVariants {
 public:
  // Variant 0 is the shader itself, which serves for anything.
  static constexpr uint8_t max_count = 9;
  // One combination of states.
  enum class Candidate : uint8_t { none = 0xFF };

  // `shader` may be null, and outlives this.
  explicit ShaderVariants(const ir::Shader* shader);

  // Notes that so much work is coming with what the resources hold now.
  Candidate announce(const void* resources, uint64_t vectors);
  uint8_t choose(Candidate candidate, uint64_t hot_vectors);
  const ir::Shader* shader(uint8_t variant) const { return variant == 0 ? general_ : variants_[variant].get(); }

 private:
  struct Use {
    std::vector<texture::BoundImage> images;
    uint64_t vectors = 0;
    std::optional<uint8_t> variant;
  };

  uint8_t add_variant(const Use& use);

  const ir::Shader* general_;
  std::optional<texture::ImageSlots> slots_;
  uint64_t rounds_ = 1;  // A guess at how often a vector runs its image instructions.
  std::mutex mutex_;
  std::vector<Use> uses_;
  uint8_t count_ = 1;
  std::array<std::unique_ptr<const ir::Shader>, max_count> variants_;
};

}  // namespace retriever::exec
