// Copies what is to stay of some files of one function into a new one, and removes them. Blocks are not inflated.

#pragma once

#include "store/directory.h"
#include "store/segment.h"

namespace memoize::runtime {

class BlockFilter {
 public:
  virtual bool keeps(const Segment& /*segment*/, const BlockInfo& /*block*/) { return true; }

 protected:
  ~BlockFilter() = default;
};

// Leaves out damaged blocks, and those whose records all have a later copy. A file that it cannot read for another
// reason stays as it is. Returns 0 or an errno.
int rewriteFiles(const char* directory, std::span<const FileName> names, BlockFilter* filter = nullptr);

}  // namespace memoize::runtime
