// Adds to the Make rule that a compiler writes for -MD.
#pragma once

#include <string>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace memoize {

/// `depfile` with `files` among the prerequisites of its first rule. `phonyTargets` gives each an empty rule, like -MP.
std::string addPrerequisites(llvm::StringRef depfile, llvm::ArrayRef<std::string> files, bool phonyTargets);

}  // namespace memoize
