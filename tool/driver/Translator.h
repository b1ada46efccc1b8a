// Turns a user's compiler command into the flags with which Clang reads the same program.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "driver/CompilerCommand.h"
#include "driver/Source.h"

namespace memoize {

/// Remembers which options Clang accepts, since a project repeats the same few for all its files.
class Translator {
 public:
  explicit Translator(std::string runtimeIncludeDirectory) : runtimeIncludes_(std::move(runtimeIncludeDirectory)) {}

  Source translate(const CompilerCommand& command, const Unit& unit);

 private:
  struct Compiler {
    std::string program;  ///< The one named, or if that does not run one like it.
    std::string headers;  ///< The directory of those that come with it.
  };

  static Compiler findCompiler(const CompilerCommand& command);

  std::string runtimeIncludes_;
  /// From the flags that name a language, and the options wanted for it, to all that Clang accepts of them.
  std::map<std::pair<Arguments, std::vector<Arguments>>, Arguments> accepted_;
  std::map<std::string, Compiler> compilers_;
};

}  // namespace memoize
