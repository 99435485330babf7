// Shaders for the tests of exec/, written in the IR.
#pragma once

#include <memory>

#include "exec/program.hpp"
#include "ir/builder.hpp"

namespace retriever::exec::test {

// `shader` gives the stage and its modes, and `emit` the code.
template <class Emit>
std::shared_ptr<const ir::Shader> make_shader(ir::Shader shader, const Emit& emit) {
  ir::Builder builder("test");
  emit();
  shader.body = builder.finish();
  return std::make_shared<ir::Shader>(std::move(shader));
}

}  // namespace retriever::exec::test
