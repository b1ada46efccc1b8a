#include "support/Files.h"

#include <vector>

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"
#include "support/Compat.h"

namespace memoize {
namespace {

namespace fs = llvm::sys::fs;

/// Writes the text to a new file in the directory of its destination, and adds that file to `drafts`.
std::error_code writeDraft(const FileText& file, bool isScratch, std::vector<std::string>& drafts) {
  const llvm::StringRef directory = llvm::sys::path::parent_path(file.path);
  if (const std::error_code error = fs::create_directories(directory, true, fs::all_all)) return error;

  // The path is not used as a model for createUniqueFile, which would replace any '%' in it.
  llvm::SmallString<32> suffix;
  fs::createUniquePath(".memoize-%%%%%%%%%%%%", suffix, /*MakeAbsolute=*/false);
  const std::string draft = absolutePath(suffix, directory);
  int descriptor = -1;
  if (const std::error_code error = fs::openFileForWrite(draft, descriptor, fs::CD_CreateNew)) return error;
  drafts.push_back(draft);
  if (!isScratch) llvm::sys::RemoveFileOnSignal(draft);

  llvm::raw_fd_ostream out(descriptor, /*shouldClose=*/true);
  if (fs::file_status old; !fs::status(file.path, old)) {
    std::ignore = fs::changeFileOwnership(descriptor, old.getUser(), old.getGroup());
    if (const std::error_code error = fs::setPermissions(descriptor, old.permissions())) return error;
  }
  out << file.text;
  out.close();
  const std::error_code error = out.error();
  out.clear_error();
  return error;
}

}  // namespace

llvm::Expected<std::string> currentDirectory() {
  llvm::SmallString<256> path;
  if (const std::error_code error = fs::real_path(".", path)) return fileError("find", ".", error);
  return std::string(path);
}

std::string absolutePath(llvm::StringRef path, llvm::StringRef directory) {
  if (llvm::sys::path::is_absolute(path)) return path.str();
  llvm::SmallString<256> result(directory);
  llvm::sys::path::append(result, path);
  return std::string(result);
}

std::string realPath(llvm::StringRef path, llvm::StringRef directory) {
  const std::string absolute = absolutePath(path, directory);
  llvm::SmallString<256> result;
  if (!fs::real_path(absolute, result)) return std::string(result);
  const llvm::StringRef parent = llvm::sys::path::parent_path(absolute);
  if (!parent.empty()) result = realPath(parent, "");
  llvm::sys::path::append(result, llvm::sys::path::filename(absolute));
  llvm::sys::path::remove_dots(result, /*remove_dot_dot=*/true);
  return std::string(result);
}

bool isInside(llvm::StringRef path, llvm::StringRef directory) {
  return path.consume_front(directory.rtrim('/')) && path.starts_with("/");
}

llvm::StringRef relativePath(llvm::StringRef path, llvm::StringRef directory) {
  return isInside(path, directory) ? path.drop_front(directory.rtrim('/').size() + 1) : path;
}

llvm::Expected<std::string> readFile(llvm::StringRef path) {
  const auto buffer = llvm::MemoryBuffer::getFile(path);
  if (!buffer) return fileError("read", path, buffer.getError());
  return (*buffer)->getBuffer().str();
}

llvm::Error checkEncoding(llvm::StringRef name, llvm::StringRef text) {
  // Without a byte-order mark, a wide encoding shows in the zero bytes of the first character, which is ASCII.
  if (!llvm::hasUTF16ByteOrderMark({text.data(), text.size()}) && !text.take_front(2).contains('\0')) {
    return llvm::Error::success();
  }
  const bool isUtf32 = text.take_front(4).contains(llvm::StringRef("\0\0", 2));
  return llvm::createStringError("'" + name + "' is in " + (isUtf32 ? "UTF-32" : "UTF-16") + ": save it as UTF-8");
}

llvm::Error writeFiles(llvm::ArrayRef<FileText> files, bool isScratch) {
  std::vector<std::string> drafts;
  const auto removeDrafts = compat::onExit([&] {
    for (const std::string& draft : drafts) std::ignore = fs::remove(draft);
  });
  for (const FileText& file : files) {
    if (const std::error_code error = writeDraft(file, isScratch, drafts)) return fileError("write", file.path, error);
  }
  for (const auto& [file, draft] : llvm::zip(files, drafts)) {
    if (const std::error_code error = fs::rename(draft, file.path)) return fileError("write", file.path, error);
  }
  return llvm::Error::success();
}

llvm::Error writeOutput(const std::string& path, std::string text) {
  if (bool isSpecial = false; path != "-" && (llvm::sys::fs::is_other(path, isSpecial) || !isSpecial)) {
    llvm::Expected<std::string> directory = currentDirectory();
    return directory ? writeFiles(FileText{realPath(path, *directory), std::move(text)}) : directory.takeError();
  }
  std::error_code error;
  llvm::raw_fd_ostream out(path, error);
  if (!error) (out << text).flush();
  if (!error) error = out.error();
  out.clear_error();
  return error ? fileError("write", path, error) : llvm::Error::success();
}

llvm::Error checkNotAnInput(llvm::StringRef output, llvm::ArrayRef<std::string> inputs) {
  for (const std::string& input : inputs) {
    if (bool isSame = false; !llvm::sys::fs::equivalent(output, input, isSame) && isSame)
      return llvm::createStringError("'" + output + "' is an input, and would be overwritten");
  }
  return llvm::Error::success();
}

llvm::Error fileError(llvm::StringRef action, llvm::StringRef path, std::error_code reason) {
  return llvm::createStringError(reason, "cannot " + action + " '" + path + "': " + reason.message());
}

}  // namespace memoize
