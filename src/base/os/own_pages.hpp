// The pages of the library that this code is linked into.
#pragma once

namespace retriever::os {

// Takes its read-only data out of the process's memory. A page that is needed again comes back by itself.
void release_own_read_only_pages();

}  // namespace retriever::os
