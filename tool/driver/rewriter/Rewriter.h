// memoize-rewrite: checks sources, and prints or writes them with their functions memoized.
#pragma once

#include "driver/Options.h"
#include "llvm/Support/Error.h"

namespace memoize {

inline constexpr const char* kRewriterName = "memoize-rewrite";

/// Returns the exit status. Writes no file unless every source could be rewritten.
llvm::Expected<int> rewriteSources(const RewriterOptions& options);

}  // namespace memoize
