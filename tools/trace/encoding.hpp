// Undoes what an editor or a shell may have done to a file's encoding.
#pragma once

#include <string>
#include <string_view>

namespace retriever::trace {

// Drops a byte-order mark, and converts UTF-16. The result lies in `bytes` or in `storage`.
std::string_view as_utf8(std::string_view bytes, std::string& storage);

}  // namespace retriever::trace
