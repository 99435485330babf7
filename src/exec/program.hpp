// The shaders of a pipeline, and the routines that have been generated from them.
#pragma once

#include <memory>

#include "ir/shader.hpp"

namespace retriever::exec {

// Routines are generated when a draw first needs them, from the state that it has then.
class GraphicsProgram {
 public:
  // `fragment` may be null.
  GraphicsProgram(std::shared_ptr<const ir::Shader> vertex, std::shared_ptr<const ir::Shader> fragment);
  ~GraphicsProgram();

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
