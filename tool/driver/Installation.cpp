#include "driver/Installation.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "support/Files.h"

namespace memoize {

llvm::Expected<Installation> findInstallation() {
  const std::string executable = llvm::sys::fs::getMainExecutable("", reinterpret_cast<void*>(&findInstallation));
  std::string libraries;
  for (const char* fromBin : {"../lib", MEMOIZE_INSTALLED_LIBDIR_FROM_BINDIR}) {
    libraries = realPath(fromBin, llvm::sys::path::parent_path(executable));
    Installation found = {.runtime = libraries + "/libmemoize.a",
                          .includeDirectory = libraries + "/memoize/include",
                          .overlayLibrary = libraries + "/memoize/" MEMOIZE_OVERLAY_LIBRARY};
    if (llvm::sys::fs::exists(found.runtime) && llvm::sys::fs::exists(found.overlayLibrary)) return found;
  }
  return llvm::createStringError("cannot find the runtime in '" + libraries +
                                 "': link to this command, or install it with CMake, instead of copying it");
}

}  // namespace memoize
