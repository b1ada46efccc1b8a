// Remakes objects that a build has failed to remake.
//
// An object holds the fingerprints of its functions, and so depends on the files of their callees. A build without
// depfiles does not know that, and would link a program that restores the results of the callees' earlier code.
#pragma once

#include "driver/CompilerCommand.h"
#include "driver/Installation.h"
#include "driver/Options.h"

namespace memoize {

/// Call it when `command` has compiled objects. A failure only means that they will not be checked.
void rememberObjects(const LauncherOptions& options, const CompilerCommand& command, llvm::ArrayRef<Outcome> outcomes);

/// Call it before `command` links. It is an error if such an object cannot be remade, or is in an archive.
llvm::Error remakeStaleObjects(const LauncherOptions& options, const CompilerCommand& command);

/// A new mark may need guards in an object that the build takes to be up to date. This gives such an object an early
/// time, so that the next build makes it again, and has remakeStaleObjects do that before then.
void outdateObjectsWithoutGuards(const LauncherOptions& options, const CompilerCommand& command,
                                 llvm::ArrayRef<Outcome> outcomes, const Installation& installation);

}  // namespace memoize
