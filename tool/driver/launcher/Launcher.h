// memoize-cc: rewrites the sources of a compiler command, runs it, and links the runtime.
#pragma once

#include "driver/Options.h"
#include "llvm/Support/Error.h"

namespace memoize {

inline constexpr const char* kLauncherName = "memoize-cc";

/// Returns the exit status. With nothing to rewrite this process becomes the compiler, and the call does not return.
llvm::Expected<int> launch(const LauncherOptions& options);

}  // namespace memoize
