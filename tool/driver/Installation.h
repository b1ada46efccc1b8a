// Where the running command's runtime and helper files are, in a build tree or an installation.
#pragma once

#include <string>

#include "llvm/Support/Error.h"

namespace memoize {

struct Installation {
  std::string runtime;  ///< libmemoize.a
  /// Holds memoize/ and nothing else, so that searching it changes no other #include, as searching /usr/include would.
  std::string includeDirectory;
  std::string overlayLibrary;  ///< Built from process/OverlayLibrary.c.
};

/// Looks relative to the executable itself, so it works through a symbolic link and after the tree has moved.
llvm::Expected<Installation> findInstallation();

}  // namespace memoize
