// Prepares the trace and the dumps of `retriever run`, so that every process of the run keeps its own.
#pragma once

#include "command/commands.hpp"

namespace retriever::command {

// A name for mkstemp or mkdtemp.
std::string temporary_name();

// Sets the driver's variables for this process's children.
class Outputs {
 public:
  explicit Outputs(const RunOptions& options);
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  ~Outputs();

  // Says where the traces are, unless the only one is where the user asked for it.
  void list_traces() const;

 private:
  Path claims_;  // Empty when this run has none of its own.
};

}  // namespace retriever::command
