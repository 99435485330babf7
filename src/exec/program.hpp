// The shaders that run together, and the routines that have been generated from them.
#pragma once

#include <memory>

#include "ir/shader.hpp"

namespace retriever::raster {
struct PrimitiveState;
}

namespace retriever::exec {

// By ir::slot_of. A stage that is absent is null.
using StageShaders = std::array<std::shared_ptr<const ir::Shader>, ir::graphics_stage_count>;

// A set of stages, linked. Routines are generated when a draw first needs them, from the state that it has then.
class GraphicsProgram {
 public:
  // Throws for stages that cannot run together.
  explicit GraphicsProgram(const StageShaders& shaders);
  ~GraphicsProgram();

  // Throws unless the program can take those primitives.
  void check_input(const raster::PrimitiveState& primitive) const;

  struct Routines;
  Routines& routines() const { return *routines_; }

 private:
  std::unique_ptr<Routines> routines_;
};

class ComputeProgram {
 public:
  explicit ComputeProgram(std::shared_ptr<const ir::Shader> shader);
  ~ComputeProgram();

  struct Routines;
  Routines& routines() const { return *routines_; }

 private:
  std::unique_ptr<Routines> routines_;
};

}  // namespace retriever::exec
