// The questions that Clang can answer without parsing.
#pragma once

#include <string>
#include <vector>

#include "driver/Engine.h"
#include "llvm/ADT/ArrayRef.h"

namespace memoize {

/// Whether Clang takes `flags`, which have the form of Source::flags, without an error.
bool clangAccepts(llvm::ArrayRef<std::string> flags);

/// The source and the user's headers that it reaches, as the preprocessor names them. Not the system's headers.
std::vector<std::string> userFilesOf(const Source& source);

}  // namespace memoize
