// What a GCC or Clang command line asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

using Arguments = std::vector<std::string>;

/// A C or C++ input file.
struct Unit {
  std::string file;
  std::string language;  ///< For -x: c, c++, c-header or c++-header.

  [[nodiscard]] bool isCxx() const { return language.starts_with("c++"); }
  [[nodiscard]] bool isHeader() const { return language.ends_with("-header"); }
};

struct CompilerCommand {
  enum class Goal : std::uint8_t {
    Inspect,  ///< Nothing is compiled: -E, -M, -###, no input, or an option lacks its value.
    Compile,  ///< The result is not a program or shared library yet.
    Link,
  };
  Goal goal = Goal::Link;
  std::string directory;
  std::string compiler;  ///< Without a wrapper such as ccache.
  std::vector<Unit> units;

  /// Every argument but those that name an input, an output or the step to stop at.
  Arguments settings;
  /// Macros, forced includes and search paths, as Clang spells them.
  Arguments preprocessorFlags;
  /// The other options that Clang knows and that may change what source means. It may still reject their values.
  std::vector<Arguments> dialectOptions;
  /// The options that may change what the compiled code computes, whether Clang knows them or not.
  Arguments arithmeticOptions;
  Arguments standards;  ///< Each -std= and -ansi. A command can have one for C and one for C++.

  std::string precompiledHeader;  ///< The value of -include-pch.

  Arguments words;  ///< The whole command, with the contents of response files in their place.
  std::string output;
  std::string depfile;  ///< The value of -MF.
  bool writesDepfile = false;
  bool onlyPreprocesses = false;  ///< -E
  bool phonyTargets = false;
  bool linksDefaultLibraries = true;
  bool convertsInput = false;  ///< -finput-charset
  std::optional<bool> colorDiagnostics;
};

/// `all` starts with the compiler, or with a wrapper and the compiler. Reads response files from `directory`.
llvm::Expected<CompilerCommand> parseCompilerCommand(llvm::ArrayRef<std::string> all, llvm::StringRef directory);

/// The -std= or -ansi that applies to `unit`, or nothing.
std::string standardFor(const CompilerCommand& command, const Unit& unit);

/// Where -MD or -MMD will write the prerequisites of `unit`. Empty without them.
std::string depfileFor(const CompilerCommand& command, const Unit& unit);

/// The command that prints `unit` as the compiler preprocesses it, without line markers.
Arguments preprocessorFor(const CompilerCommand& command, const Unit& unit);

/// Whether an -include of the command names `header`, a real path.
bool forcesInclusionOf(const CompilerCommand& command, llvm::StringRef header);

}  // namespace memoize
