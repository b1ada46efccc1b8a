// Plan -> text edits. Decides nothing.
//
// The user's declaration stays where it is, letter for letter, and becomes the intercept's. The body stays too, and
// becomes the original's. Everything else is inserted, with #line directives that give the user's text its own lines
// and columns back.
#pragma once

#include <functional>

#include "plan/Plan.h"
#include "rewrite/Edit.h"

namespace memoize {

/// What in the user's program could clash with generated text.
struct Surroundings {
  bool usesOurNamespace = false;  ///< The user has something called `memoize`.
  /// Whether a name is a macro at an offset of the file.
  std::function<bool(std::string_view name, std::size_t offset)> isMacro;
};

/// The names and keywords in generated text, other than our macros and the compiler's.
std::vector<llvm::StringRef> wordsIn(llvm::StringRef text);
/// The unreserved names in the runtime's headers.
std::vector<llvm::StringRef> runtimeWords();

void addIntercept(EditedFile& file, const Plan& plan, const Surroundings& surroundings);

/// Deletes the mark in [begin, end), and keeps the lines that it takes up.
void removeMark(EditedFile& file, std::size_t begin, std::size_t end);

}  // namespace memoize
