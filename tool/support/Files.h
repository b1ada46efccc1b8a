// Paths, and reading and writing whole files.
#pragma once

#include <string>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// The working directory, with symbolic links resolved.
llvm::Expected<std::string> currentDirectory();

/// `path`, starting from `directory` if it is relative.
std::string absolutePath(llvm::StringRef path, llvm::StringRef directory);

/// absolutePath with symbolic links resolved, as far as the file and its directories exist.
std::string realPath(llvm::StringRef path, llvm::StringRef directory);

/// Whether `path` is below `directory`. Both are absolute and free of dots.
bool isInside(llvm::StringRef path, llvm::StringRef directory);

/// The part of `path` below `directory`, or all of it if it lies elsewhere.
llvm::StringRef relativePath(llvm::StringRef path, llvm::StringRef directory);

llvm::Expected<std::string> readFile(llvm::StringRef path);

/// Fails if `text`, the contents of `name`, is in an encoding that compilers do not read.
llvm::Error checkEncoding(llvm::StringRef name, llvm::StringRef text);

struct FileText {
  std::string path;
  std::string text;
};

/// Creates or replaces the files, and their directories. A reader sees a file's old text or its new text, and no file
/// changes unless all could be written out. A replaced file keeps its permissions, and its owner where that is allowed.
/// With `isScratch`, a signal may leave a draft behind: LLVM's list of files to remove only grows, and is slow when
/// long.
llvm::Error writeFiles(llvm::ArrayRef<FileText> files, bool isScratch = false);

/// Writes a file that the user named for output. It may be a link, a device or a pipe, or "-" for standard output.
llvm::Error writeOutput(const std::string& path, std::string text);

/// Fails if writing `output` would destroy one of `inputs`.
llvm::Error checkNotAnInput(llvm::StringRef output, llvm::ArrayRef<std::string> inputs);

/// "cannot ACTION 'PATH': REASON"
llvm::Error fileError(llvm::StringRef action, llvm::StringRef path, std::error_code reason);

}  // namespace memoize
