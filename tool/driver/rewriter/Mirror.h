// The tree that -o writes: the sources and the user's headers, rewritten or copied.
#pragma once

#include <string>

#include "driver/Engine.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// The directory that a mirror or a diff is relative to: `workingDirectory` if the sources and edited files are all
/// below it, and otherwise the deepest directory that they are all below.
std::string baseDirectory(llvm::ArrayRef<Source> sources, llvm::ArrayRef<EditedFile> edited,
                          llvm::StringRef workingDirectory);

/// Writes `edited` to `destination`, with a copy of every other file in `reached` that is below `base`, and a link for
/// each one that was reached through a link. All paths are absolute.
llvm::Error writeMirror(llvm::ArrayRef<std::string> reached, llvm::ArrayRef<EditedFile> edited, llvm::StringRef base,
                        llvm::StringRef destination);

}  // namespace memoize
