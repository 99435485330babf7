// Makes a variant of a shader for the views and samplers that a command has bound to it.
#pragma once

#include <vector>

#include "ir/shader.hpp"
#include "texture/sampling/replace_image_ops.hpp"

namespace retriever::texture {

// Replaces the image ops of the shader's body with calls, and keeps its opaque_body if a variant could do better.
void call_views(ir::Shader& shader);

// The images, each with its sampler, that a shader reaches without working out an index.
class ImageSlots {
 public:
  static constexpr size_t max_count = 32;

  explicit ImageSlots(const ir::Function& opaque_body);

  size_t count() const { return slots_.size(); }
  // From the shader's PortKind::resources. It looks at descriptors alone, never at a view, which may be gone.
  void read(const void* resources, std::span<BoundImage> bound) const;
  // A shader that gives the same results wherever `read` gives that.
  ir::Shader specialise(const ir::Shader& shader, std::span<const BoundImage> bound) const;

 private:
  // The resources hold the address of a set, in which the descriptor lies.
  struct Place {
    uint32_t set_offset_bytes;
    uint32_t offset_bytes;

    bool operator==(const Place&) const = default;
  };
  struct Slot {
    Place image;
    std::optional<Place> sampler;

    bool operator==(const Slot&) const = default;
  };

  static std::optional<Place> place_of(const ir::Function& function, ir::Id address);
  static std::optional<Slot> slot_of(const ir::Function& function, ir::Id op);

  std::vector<Slot> slots_;
};

}  // namespace retriever::texture
