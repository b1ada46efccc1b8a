// Copies what is to stay of some files of one function into a new one, and removes them. Blocks are not inflated.

#pragma once

#include "store/directory.h"
#include "store/segment.h"

namespace memoize::runtime {

// Opens a file and reads its table of blocks. Returns false if it cannot, and removes a file for which it never will.
bool openOrDiscard(const char* directory, const FileName& name, Segment& segment, List<BlockInfo>& blocks);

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
