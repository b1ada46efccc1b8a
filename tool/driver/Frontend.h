// The questions that Clang can answer without parsing.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"

namespace clang {
class CompilerInvocation;
class DiagnosticConsumer;
}  // namespace clang

namespace llvm::vfs {
class FileSystem;
}

namespace memoize {

/// What Clang's driver makes of a command line with one input. Null after an error, which goes to `consumer`.
std::unique_ptr<clang::CompilerInvocation> invocationFor(llvm::ArrayRef<std::string> flags,
                                                         llvm::vfs::FileSystem& files,
                                                         clang::DiagnosticConsumer& consumer);

/// Whether Clang takes `flags`, which have the form of Source::flags, without an error.
bool clangAccepts(std::vector<std::string> flags);

/// The real path of the header that Clang precompiled into the file `path`. Empty if that cannot be read.
std::string headerOfPrecompiled(const std::string& path);

}  // namespace memoize
