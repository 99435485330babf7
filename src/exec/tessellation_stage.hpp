// Takes patches through the control shader, the tessellator and the evaluation shader.
#pragma once

#include "base/buffer.hpp"
#include "exec/outlet.hpp"
#include "stages/tessellator.hpp"

namespace retriever::exec {

class TessellationStage final : public Outlet {
 public:
  explicit TessellationStage(StageContext& context) : context_(context) {}

  VertexSink open(uint32_t slot_count) override;
  void take(const stages::PrimitiveBatch& batch) override;
  // Gives one more batch, or returns false.
  bool advance(Outlet& outlet);

 private:
  // The vertices and primitives of the patches that the next batch holds.
  struct Domain {
    Buffer<float> u;
    Buffer<float> v;
    Buffer<uint32_t> patch_indices;
    Buffer<uint32_t> real_lanes;
    Buffer<stages::Primitive> primitives;
    Buffer<uint32_t> ids;  // By primitive.
  };

  void run_control();
  std::optional<stages::PatternKey> key_of(uint32_t patch) const;
  // Returns whether the patches share vectors.
  bool gather_patches();
  void add_patch(const stages::Pattern& pattern);
  void fill_last_vector();

  StageContext& context_;
  Buffer<std::byte> records_;
  std::vector<uint32_t> corner_offsets_;
  stages::PrimitiveBatch input_;

  // The control shader has run on these patches of the input, and the tessellator on those before the next.
  uint32_t first_patch_ = 0;
  uint32_t next_patch_ = 0;
  uint32_t end_patch_ = 0;
  Buffer<std::byte> patches_;
  Buffer<std::byte> frames_;
  std::array<std::optional<uint32_t>, 6> level_offsets_;  // In a patch: the outer levels, and then the inner.

  stages::PatternCache patterns_;
  Domain domain_;
};

}  // namespace retriever::exec
