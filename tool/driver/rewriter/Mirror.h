// The tree that -o writes: the user's files, rewritten or copied.
#pragma once

#include <set>
#include <string>

#include "driver/Source.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// All are real paths.
struct Roots {
  /// What a mirror or a diff is relative to: the working directory if all the files are below it, and otherwise the
  /// deepest directory that they are all below.
  std::string base;
  std::string project;  ///< If not empty, a mirror has all that is below it, but for hidden directories and `build`.
  std::string build;
};

/// `build` is the directory of the compilation database if `sources` are the whole project, and otherwise empty.
Roots rootsOf(llvm::ArrayRef<Source> sources, llvm::ArrayRef<EditedFile> edited, llvm::StringRef build,
              llvm::StringRef workingDirectory);

/// Writes `edited` to `destination`, with a copy of the project and of every file in `reached` that is below the base,
/// and a link for each one that was reached through a link. All paths are absolute.
llvm::Error writeMirror(const std::set<std::string>& reached, llvm::ArrayRef<EditedFile> edited, const Roots& roots,
                        llvm::StringRef destination);

}  // namespace memoize
