// Pipeline caches. One keeps translated shaders for as long as it lives; its data is the device's compiled code.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/hash.hpp"
#include "icd/object.hpp"

namespace retriever::ir {
struct Shader;
}
namespace retriever::jit {
class Session;
}

namespace retriever::icd {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
 public:
  std::shared_ptr<const ir::Shader> find(const Hash& key);
  void add(const Hash& key, std::shared_ptr<const ir::Shader> shader);
  void merge(PipelineCache& source);

  // The code grows in the background, so what a size query counted is kept for the data query that follows it.
  size_t measure_code(const jit::Session& session);
  std::vector<std::byte> take_code(const jit::Session& session);

 private:
  std::mutex mutex_;
  std::unordered_map<Hash, std::shared_ptr<const ir::Shader>, Hash::Hasher> shaders_;
  std::optional<std::vector<std::byte>> measured_code_;
};

}  // namespace retriever::icd
