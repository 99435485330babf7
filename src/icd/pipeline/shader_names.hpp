// What a device's shaders are called in the message about one that does not end.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <set>
#include <span>
#include <string>

namespace retriever::ir {
struct Shader;
}

namespace retriever::icd {

// Adds the size and the hash of its module to the shader's name, and makes that safe to print.
void complete_name(ir::Shader& shader, std::span<const uint32_t> words);

// Pipelines with equal shaders share them, so a shader has several debug names. Any thread may use it.
class ShaderNames {
 public:
  // `kind` is that of the object that has the name and the shader. Null and empty names are ignored.
  void add(const ir::Shader& shader, const char* kind, const char* name);
  // As in: pipeline "sky", shader module "sky.frag".
  std::string list(const std::string& shader_name) const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, std::set<std::string>> by_shader_;
};

}  // namespace retriever::icd
