// Reads source text as tokens, without preprocessing it.
#pragma once

#include <vector>

#include "llvm/ADT/StringRef.h"

namespace memoize {

/// Each is a part of `text`, which must be followed by a zero byte. Comments are left out. A directive's tokens start
/// with "#", and end with an empty one at its line ending.
std::vector<llvm::StringRef> tokensOf(llvm::StringRef text);

}  // namespace memoize
