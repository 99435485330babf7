#include "icd/pipeline/shader_names.hpp"

#include <cinttypes>

#include "base/log.hpp"
#include "debug/text.hpp"
#include "ir/shader.hpp"

namespace retriever::icd {
namespace {

constexpr size_t max_names_of_a_shader = 8;
constexpr size_t max_shaders = 1 << 16;

}  // namespace

// The hash is the one that xxh128sum prints for the module's file.
void complete_name(ir::Shader& shader, std::span<const uint32_t> words) {
  const Hash hash = hash_bytes(words.data(), words.size_bytes());
  shader.body.name = format_text("%s (%zu bytes, XXH128 %016" PRIx64 "%016" PRIx64 ")",
                                 debug::escape(shader.body.name).c_str(), words.size_bytes(), hash.high, hash.low);
}

void ShaderNames::add(const ir::Shader& shader, const char* kind, const char* name) {
  if (!name || !*name) return;
  const std::lock_guard lock(mutex_);
  if (by_shader_.size() == max_shaders) by_shader_.clear();
  std::set<std::string>& names = by_shader_[shader.body.name];
  if (names.size() < max_names_of_a_shader) names.insert(debug::join(kind, " ", debug::quote(name)));
}

std::string ShaderNames::list(const std::string& shader_name) const {
  const std::lock_guard lock(mutex_);
  const auto found = by_shader_.find(shader_name);
  if (found == by_shader_.end()) return {};
  std::string text;
  for (const std::string& name : found->second) debug::append(text, text.empty() ? "" : ", ", name);
  return text;
}

}  // namespace retriever::icd
