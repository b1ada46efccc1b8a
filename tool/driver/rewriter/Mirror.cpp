#include "driver/rewriter/Mirror.h"

#include <filesystem>
#include <map>
#include <vector>

#include "llvm/ADT/STLExtras.h"
#include "support/Files.h"

namespace memoize {
namespace {

namespace fs = std::filesystem;
using llvm::StringRef;

/// Marks a mirror of a whole project, so that the next one leaves it out, or may replace its files.
constexpr const char* kMarker = ".memoize-mirror";

/// Each is keyed by the path of the original.
struct Tree {
  std::set<std::string> copies;
  std::map<std::string, fs::path> links;  ///< To the real path of the target.
};

bool isThere(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::string homeOfCMake(StringRef build) {
  const std::string cache = llvm::expectedToOptional(readFile(absolutePath("CMakeCache.txt", build))).value_or("");
  const StringRef home = StringRef(cache).split("\nCMAKE_HOME_DIRECTORY:INTERNAL=").second.split('\n').first;
  return home.empty() ? "" : realPath(home, build);
}

/// With any of these, a build of the mirror would go on using the original sources.
bool isMadeByBuild(const fs::path& path) {
  if (path.extension() == ".d") return isThere(fs::path(path).replace_extension(".o"));
  return llvm::is_contained({".o", ".lo", ".gch", ".pch"}, path.extension().native()) ||
         llvm::is_contained({"compile_commands.json", "CMakeCache.txt", "CMakeFiles"}, path.filename().native());
}

llvm::Error addProject(const Roots& roots, StringRef destination, Tree& tree) {
  std::error_code error;
  fs::recursive_directory_iterator entry(roots.project, fs::directory_options::skip_permission_denied, error);
  for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    const fs::path& path = entry->path();
    const fs::file_type type = entry->symlink_status(error).type();
    const bool isOtherTree =
        type == fs::file_type::directory && (path == roots.build || path.filename().native().starts_with('.') ||
                                             isThere(path / "CMakeCache.txt") || isThere(path / kMarker));
    if (isOtherTree || isMadeByBuild(path) || realPath(path.native(), "/") == destination) {
      entry.disable_recursion_pending();
    } else if (type == fs::file_type::symlink) {
      tree.links[path] = realPath(path.native(), "/");
    } else if (type == fs::file_type::regular) {
      tree.copies.insert(path);
    }
  }
  return error ? fileError("read", roots.project, error) : llvm::Error::success();
}

/// A source that was reached through a link to its directory needs that link, and not one of its own.
void addReached(const std::string& path, StringRef base, Tree& tree) {
  const std::string real = realPath(path, base);
  if (isInside(real, base)) tree.copies.insert(real);
  const fs::path spelled = fs::path(path).lexically_normal();
  if (spelled == real || realPath(spelled.native(), base) != real) return;
  fs::path walked;
  for (const fs::path& part : spelled) {
    const std::string target = realPath((walked /= part).native(), base);
    if (target != walked && isInside(walked.native(), base)) tree.links[walked] = target;
    walked = target;
  }
}

bool haveSameText(const std::string& first, const std::string& second) {
  std::error_code error;
  if (fs::is_symlink(second, error) || fs::file_size(first, error) != fs::file_size(second, error)) return false;
  return llvm::expectedToOptional(readFile(first)) == llvm::expectedToOptional(readFile(second));
}

/// A first copy keeps its time, so that Make finds generated files as fresh as they were.
std::error_code copyFile(const std::string& from, const std::string& to) {
  if (haveSameText(from, to)) return {};
  std::error_code error;
  fs::create_directories(fs::path(to).parent_path(), error);
  const bool replaces = !error && fs::remove(to, error);
  if (!error) fs::copy_file(from, to, error);
  if (!error && !replaces) fs::last_write_time(to, fs::last_write_time(from, error), error);
  return error;
}

std::error_code makeLink(const fs::path& path, const fs::path& target) {
  std::error_code error;
  if (fs::read_symlink(path, error) == target) return {};
  fs::create_directories(path.parent_path(), error);
  if (!error) fs::remove(path, error);
  if (!error) fs::create_symlink(target, path, error);
  return error;
}

}  // namespace

Roots rootsOf(llvm::ArrayRef<Source> sources, llvm::ArrayRef<EditedFile> edited, StringRef build,
              StringRef workingDirectory) {
  const std::string home = build.empty() ? "" : homeOfCMake(build);
  std::vector<std::string> paths;
  if (!home.empty()) paths.push_back(home + "/CMakeLists.txt");
  for (const Source& source : sources) {
    // CMake generates its own sources again.
    std::string path = realPath(source.file, source.directory);
    if (home.empty() || !isInside(path, build)) paths.push_back(std::move(path));
  }
  for (const EditedFile& file : edited) paths.push_back(file.realPath);
  const auto holdsAll = [&](StringRef directory) {
    return !directory.empty() && llvm::all_of(paths, [&](StringRef path) { return isInside(path, directory); });
  };
  fs::path deepest = paths.front();
  while (!holdsAll(deepest.native())) deepest = deepest.parent_path();

  Roots roots = {holdsAll(workingDirectory) ? workingDirectory.str()
                 : holdsAll(build)          ? build.str()
                                            : deepest.native(),
                 "", build.str()};
  if (!build.empty())
    roots.project = !home.empty() ? home : holdsAll(build) && isInside(build, roots.base) ? roots.build : roots.base;
  if (roots.project == "/") roots.project.clear();
  return roots;
}

llvm::Error writeMirror(const std::set<std::string>& reached, llvm::ArrayRef<EditedFile> edited, const Roots& roots,
                        StringRef destination) {
  const auto mirrored = [&](StringRef path) { return absolutePath(relativePath(path, roots.base), destination); };
  const auto overwrites = [](const std::string& path) {
    return llvm::createStringError("-o would overwrite the source '" + path + "': choose another directory, or -i");
  };
  Tree tree;
  for (const std::string& path : reached) addReached(path, roots.base, tree);
  for (const fs::path original : tree.copies) {
    const fs::path path = mirrored(original.native());
    if (tree.copies.contains(realPath(path.parent_path().native(), "/") / path.filename())) return overwrites(path);
  }
  std::vector<FileText> changed;
  if (!roots.project.empty()) {
    if (llvm::Error error = addProject(roots, destination, tree)) return error;
    const std::string marker = absolutePath(kMarker, destination);
    const bool mayBeUsers =
        !isThere(marker) && (isInside(destination, roots.project) || isInside(roots.project, destination));
    for (const std::string& original : tree.copies) {
      const std::string path = mirrored(original);
      if (mayBeUsers && isThere(path) && !haveSameText(original, path)) return overwrites(path);
    }
    if (!isThere(marker)) changed.push_back({marker, ""});
  }

  for (const EditedFile& file : edited) {
    tree.copies.erase(file.realPath);
    FileText next = {mirrored(file.realPath), render(file, file.spelledPath)};
    // A file that is already right keeps its time, so that a build of the mirror does not repeat work.
    std::error_code ignored;
    if (fs::is_symlink(next.path, ignored) || llvm::expectedToOptional(readFile(next.path)) != next.text) {
      changed.push_back(std::move(next));
    }
  }
  if (llvm::Error error = writeFiles(changed)) return error;
  for (const std::string& original : tree.copies) {
    if (const std::error_code error = copyFile(original, mirrored(original))) return fileError("copy", original, error);
  }
  for (const auto& [original, real] : tree.links) {
    const bool staysInside = real == roots.base || isInside(real.native(), roots.base);
    const fs::path target = staysInside ? real.lexically_relative(fs::path(original).parent_path()) : real;
    if (const std::error_code error = makeLink(mirrored(original), target))
      return fileError("write", mirrored(original), error);
  }
  return llvm::Error::success();
}

}  // namespace memoize
