// Pipeline caches. One keeps translated shaders for as long as it lives; its data is the header alone.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "base/hash.hpp"
#include "icd/object.hpp"

namespace retriever::ir {
struct Shader;
}

namespace retriever::icd {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
 public:
  std::shared_ptr<const ir::Shader> find(const Hash& key);
  void add(const Hash& key, std::shared_ptr<const ir::Shader> shader);
  void merge(PipelineCache& source);

 private:
  std::mutex mutex_;
  std::unordered_map<Hash, std::shared_ptr<const ir::Shader>, Hash::Hasher> shaders_;
};

}  // namespace retriever::icd
