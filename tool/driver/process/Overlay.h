// Shows a compiler rewritten text under the names of the user's own files.
//
// GCC has no virtual file system, and a copy elsewhere would change how includes resolve, and the names in __FILE__,
// diagnostics, debug information, coverage notes and depfiles. So the command stays as it is, and a preloaded library
// redirects the compiler's reads. See OverlayLibrary.c.
#pragma once

#include <string>
#include <vector>

#include "driver/process/Process.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include "rewrite/Edit.h"

namespace memoize {

/// Owns a temporary directory.
class Overlay {
 public:
  Overlay() = default;
  ~Overlay();
  Overlay(const Overlay&) = delete;
  Overlay& operator=(const Overlay&) = delete;

  /// Has the compiler see `files` while it compiles `source`. Every source of the command is added, changed or not.
  llvm::Error add(const std::string& source, llvm::ArrayRef<EditedFile> files);

  /// Hides the precompiled forms of every header with this file name. Call add() first.
  llvm::Error hidePrecompiled(llvm::StringRef header);

  /// What a program needs in its environment to see the overlay.
  [[nodiscard]] Environment environment(const std::string& library) const;

  /// The changed sources that no program has opened under the overlay, as with a statically linked compiler.
  [[nodiscard]] std::vector<std::string> unseen() const;

 private:
  struct Changed {
    std::string source;
    std::string directory;
  };

  std::string root_;
  std::vector<Changed> changed_;
};

}  // namespace memoize
