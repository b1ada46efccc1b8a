// Unified diffs.
#pragma once

#include <string>

#include "llvm/ADT/StringRef.h"

namespace memoize {

/// What `patch -p1` or `git apply` needs to turn `before` into `after` at the relative `path`. Empty if they are equal.
std::string unifiedDiff(llvm::StringRef path, llvm::StringRef before, llvm::StringRef after);

}  // namespace memoize
