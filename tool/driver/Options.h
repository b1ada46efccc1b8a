// The command lines of memoize-rewrite and memoize-cc. An error from here means wrong usage.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "driver/Source.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

struct CommonOptions {
  std::string reply;  ///< The answer to --help or --version. If there is one, nothing else is to be done.
  Selection selection;
  std::string database;  ///< The argument of -p, or empty.
};

struct RewriterOptions : CommonOptions {
  enum class Mode : std::uint8_t { Print, Mirror, InPlace, Diff, Check };
  Mode mode = Mode::Print;
  std::string outputDirectory;
  bool json = false;
  bool suggests = false;
  std::string profile;
  std::vector<std::string> statistics;  ///< Those of --apply.
  unsigned jobs = 0;                    ///< 0 is one for each processor.
  std::vector<std::string> files;
  std::vector<std::string> compilerFlags;
};

struct LauncherOptions : CommonOptions {
  std::vector<std::string> command;  ///< The compiler and its arguments.
};

/// `arguments` does not have the program's name.
llvm::Expected<RewriterOptions> parseRewriterOptions(llvm::ArrayRef<const char*> arguments);
llvm::Expected<LauncherOptions> parseLauncherOptions(llvm::ArrayRef<const char*> arguments);

}  // namespace memoize
