#include "driver/rewriter/Mirror.h"

#include <filesystem>
#include <map>
#include <vector>

#include "driver/Files.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace memoize {
namespace {

namespace fs = llvm::sys::fs;
using llvm::StringRef;

/// Both are keyed by the path of the original.
struct Tree {
  std::map<std::string, std::string> texts;
  std::map<std::string, std::string> links;  ///< To what the link in the mirror holds.
};

llvm::Expected<Tree> planTree(llvm::ArrayRef<std::string> reached, llvm::ArrayRef<EditedFile> edited, StringRef base) {
  Tree tree;
  for (const EditedFile& file : edited) tree.texts[file.realPath] = render(file, file.spelledPath);
  for (const std::string& path : reached) {
    const std::string real = realPath(path, base);
    if (isInside(real, base) && !tree.texts.contains(real)) {
      if (llvm::Error error = readFile(real).moveInto(tree.texts[real])) return error;
    }
    const std::filesystem::path spelled = std::filesystem::path(path).lexically_normal();
    if (spelled != real && isInside(spelled.native(), base) && realPath(spelled.native(), base) == real) {
      const std::filesystem::path target = real;
      tree.links[spelled] = isInside(real, base) ? target.lexically_relative(spelled.parent_path()) : target;
    }
  }
  return tree;
}

llvm::Error writeLink(const std::string& path, const std::string& target) {
  std::error_code error = fs::create_directories(llvm::sys::path::parent_path(path), true, fs::all_all);
  if (!error) error = fs::remove(path);
  if (!error) error = fs::create_link(target, path);
  return error ? fileError("write", path, error) : llvm::Error::success();
}

}  // namespace

std::string baseDirectory(llvm::ArrayRef<Source> sources, llvm::ArrayRef<EditedFile> edited,
                          StringRef workingDirectory) {
  std::vector<std::string> paths;
  for (const Source& source : sources) paths.push_back(realPath(source.file, source.directory));
  for (const EditedFile& file : edited) paths.push_back(file.realPath);
  const auto holdsAll = [&](StringRef directory) {
    return llvm::all_of(paths, [&](StringRef path) { return isInside(path, directory); });
  };
  if (holdsAll(workingDirectory)) return workingDirectory.str();
  StringRef base = paths.front();
  while (!holdsAll(base)) base = llvm::sys::path::parent_path(base);
  return base.str();
}

llvm::Error writeMirror(llvm::ArrayRef<std::string> reached, llvm::ArrayRef<EditedFile> edited, StringRef base,
                        StringRef destination) {
  auto tree = planTree(reached, edited, base);
  if (!tree) return tree.takeError();
  const auto mirrored = [&](StringRef path) { return absolutePath(relativePath(path, base), destination); };

  std::vector<FileText> changed;
  for (const auto& [original, text] : tree->texts) {
    const std::string path = mirrored(original);
    if (tree->texts.contains(realPath(llvm::sys::path::parent_path(path), base) + "/" +
                             llvm::sys::path::filename(path).str())) {
      return llvm::createStringError("-o would overwrite the source '" + path + "': choose another directory, or -i");
    }
    // A file that is already right keeps its time, so that a build of the mirror does not repeat work.
    if (fs::is_symlink_file(path) || llvm::expectedToOptional(readFile(path)) != text) changed.push_back({path, text});
  }
  if (llvm::Error error = writeFiles(changed)) return error;
  for (const auto& [original, target] : tree->links) {
    if (llvm::Error error = writeLink(mirrored(original), target)) return error;
  }
  return llvm::Error::success();
}

}  // namespace memoize
