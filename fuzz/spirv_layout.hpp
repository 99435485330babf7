// The pipeline that a module asks for, so that translation gets past the entry point and the bindings.
#pragma once

#include "spirv/module/module.hpp"
#include "spirv/translate.hpp"

namespace fuzz {

// Of the first entry point.
retriever::spirv::Stage stage_of(const retriever::spirv::Module& module);
retriever::spirv::ResourceLayout layout_of(const retriever::spirv::Module& module);

}  // namespace fuzz
