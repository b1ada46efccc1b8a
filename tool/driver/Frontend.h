// The questions that Clang can answer without parsing.
#pragma once

#include <string>

#include "llvm/ADT/ArrayRef.h"

namespace memoize {

/// Whether Clang takes `flags`, which have the form of Source::flags, without an error.
bool clangAccepts(llvm::ArrayRef<std::string> flags);

/// The real path of the header that Clang precompiled into the file `path`. Empty if that cannot be read.
std::string headerOfPrecompiled(const std::string& path);

}  // namespace memoize
