#include "driver/process/Overlay.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cstdlib>

#include "driver/process/OverlayLayout.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"
#include "support/Files.h"

namespace memoize {
namespace {

namespace fs = llvm::sys::fs;

llvm::Expected<struct stat> statusOf(const std::string& path) {
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) return fileError("read", path, llvm::errnoAsErrorCode());
  return status;
}

std::string entryFor(const std::string& directory, const struct stat& file) {
  std::string path;
  llvm::raw_string_ostream(path) << llvm::format(MEMOIZE_OVERLAY_ENTRY, directory.c_str(),
                                                 static_cast<unsigned long long>(file.st_dev),
                                                 static_cast<unsigned long long>(file.st_ino));
  return path;
}

llvm::Error addFile(const std::string& directory, const EditedFile& file) {
  auto original = statusOf(file.realPath);
  if (!original) return original.takeError();
  const std::string path = entryFor(directory, *original);
  if (llvm::Error error = writeFiles(FileText{path, render(file)}, /*isScratch=*/true)) return error;

  // __TIMESTAMP__ shows this time, and Clang checks precompiled headers against it.
  const std::array<timespec, 2> times = {original->st_atim, original->st_mtim};
  if (utimensat(AT_FDCWD, path.c_str(), times.data(), 0) != 0)
    return fileError("write", path, llvm::errnoAsErrorCode());
  return llvm::Error::success();
}

llvm::Expected<std::string> createRoot() {
  llvm::SmallString<128> temporary;
  llvm::sys::path::system_temp_directory(/*erasedOnReboot=*/true, temporary);
  // Like the compilers, do without a TMPDIR that cannot be used.
  for (const llvm::StringRef parent : {temporary.str(), llvm::StringRef("/tmp")}) {
    std::string root = realPath(parent, ".") + "/memoize-XXXXXX";
    if (mkdtemp(root.data())) return root;
  }
  return fileError("create a directory in", temporary, llvm::errnoAsErrorCode());
}

}  // namespace

Overlay::~Overlay() {
  if (!root_.empty()) std::ignore = fs::remove_directories(root_);
}

llvm::Error Overlay::add(const std::string& source, llvm::ArrayRef<EditedFile> files) {
  if (root_.empty()) {
    if (llvm::Error error = createRoot().moveInto(root_)) return error;
  }
  auto status = statusOf(source);
  if (!status) return status.takeError();
  const std::string directory = entryFor(root_, *status);
  if (const std::error_code error = fs::create_directory(directory)) return fileError("create", directory, error);

  for (const EditedFile& file : files) {
    if (llvm::Error error = addFile(directory, file)) return error;
  }
  if (!files.empty()) changed_.push_back({source, directory});
  return llvm::Error::success();
}

llvm::Error Overlay::hidePrecompiled(llvm::StringRef header) {
  const std::string name = root_ + "/" MEMOIZE_OVERLAY_HIDDEN "/" + header.str();
  return writeFiles({{name + ".gch", ""}, {name + ".pch", ""}}, /*isScratch=*/true);
}

Environment Overlay::environment(const std::string& library) const {
  Environment variables = {{MEMOIZE_OVERLAY_VARIABLE, root_}};
  const auto append = [&](const char* name, llvm::StringRef value) {
    variables[name] = variableWith(name, value.str());
  };
  if (library.find(' ') == std::string::npos) {
    append("LD_PRELOAD", library);
  } else {
    // A space separates the elements of LD_PRELOAD, but not those of LD_LIBRARY_PATH.
    append("LD_LIBRARY_PATH", llvm::sys::path::parent_path(library));
    append("LD_PRELOAD", llvm::sys::path::filename(library));
  }
  return variables;
}

std::vector<std::string> Overlay::unseen() const {
  std::vector<std::string> sources;
  for (const Changed& unit : changed_) {
    if (!fs::exists(unit.directory + "/" MEMOIZE_OVERLAY_SEEN)) sources.push_back(unit.source);
  }
  return sources;
}

}  // namespace memoize
