#include "spirv/module/explain.hpp"

#include <spirv-tools/libspirv.h>

#include <memory>

namespace retriever::spirv {

std::string explain(std::span<const uint32_t> words) {
  // The validator's time grows faster than the module.
  constexpr size_t most_words = 1 << 16;
  if (words.empty() || words.size() > most_words) return {};
  const std::unique_ptr<spv_context_t, decltype(&spvContextDestroy)> context(spvContextCreate(SPV_ENV_UNIVERSAL_1_6),
                                                                             spvContextDestroy);
  spv_diagnostic diagnostic = nullptr;
  spvValidateBinary(context.get(), words.data(), words.size(), &diagnostic);
  const std::unique_ptr<spv_diagnostic_t, decltype(&spvDiagnosticDestroy)> owner(diagnostic, spvDiagnosticDestroy);
  if (diagnostic == nullptr) return {};
  const std::string text = diagnostic->error;
  return text.substr(0, text.find('\n'));
}

}  // namespace retriever::spirv
