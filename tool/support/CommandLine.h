// Reads a command's options, with LLVM's parser. An error from here means wrong usage.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

using Take = std::function<llvm::Error(llvm::StringRef value)>;

/// A long option takes its value after a space or an equals sign. -j may also have it joined.
struct Flag {
  llvm::StringLiteral name;
  const char* value;  ///< Its name in the help, or null if there is none.
  const char* help;
  Take take;
};

struct Manual {
  const char* name;
  const char* usage;
  const char* summary;
  std::vector<Flag> flags;  ///< Besides --help and --version.
  /// For an argument that is no option. Without one, reading ends there.
  Take takeOperand = nullptr;
  const char* adviceOnUnknown = nullptr;
};

struct Reading {
  std::string reply;  ///< The answer to --help or --version. If there is one, nothing else is to be done.
  llvm::ArrayRef<const char*> rest;  ///< What follows "--", or starts with the operand that ended the reading.
};

/// `arguments` does not have the program's name.
llvm::Expected<Reading> readCommandLine(Manual manual, llvm::ArrayRef<const char*> arguments);

Take setTrue(bool& flag);
Take setText(std::string& text);
Take addText(std::vector<std::string>& texts);
/// For a value that is a list with commas.
Take forEachItem(Take take);
/// These name `option` in their errors.
Take setCount(llvm::StringLiteral option, unsigned& count);
Take setPositive(llvm::StringLiteral option, double& number);

template <class T>
Take setChoice(llvm::StringLiteral option, T& chosen, std::vector<std::pair<llvm::StringRef, T>> choices) {
  return [option, &chosen, choices = std::move(choices)](llvm::StringRef value) -> llvm::Error {
    std::string names;
    for (const auto& [name, choice] : choices) {
      names += (names.empty() ? "" : ", ") + name.str();
      if (!value.equals_insensitive(name)) continue;
      chosen = choice;
      return llvm::Error::success();
    }
    return llvm::createStringError(option + " needs one of " + names + ", not '" + value + "'");
  };
}

}  // namespace memoize
