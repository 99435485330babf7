// Pipeline caches. One keeps translated shaders for as long as it lives; its data is the device's compiled code.
#pragma once

#include <memory>
#include <mutex>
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

  // The device's code grows with draws, but a cache's data may change only with commands that name the cache. So this
  // is the code as it was at the first call since the last find, add or merge.
  using Code = std::shared_ptr<const std::vector<std::byte>>;
  Code code(const jit::Session& session);

 private:
  std::mutex mutex_;
  std::unordered_map<Hash, std::shared_ptr<const ir::Shader>, Hash::Hasher> shaders_;
  Code code_;
};

}  // namespace retriever::icd
