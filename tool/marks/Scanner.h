// Finds marks among the tokens of a translation unit.
//
// Sema never learns of the attribute: it would parse `in(x[n])` before the parameters are in scope. Tokens are watched
// as they leave the preprocessor, so marks and clauses may come from macros.
#pragma once

#include <string>
#include <vector>

#include "clang/Basic/SourceLocation.h"
#include "marks/Clause.h"
#include "marks/Directives.h"

namespace clang {
class Preprocessor;
}

namespace memoize {

/// Where and how one more clause can be written into a mark.
struct ClauseSlot {
  clang::SourceLocation location;  ///< Invalid if the mark comes from a macro.
  std::string before, after;
};

/// A mark as written, before it is tied to a declaration.
struct WrittenMark {
  clang::SourceLocation location;
  std::vector<Word> clauses;
  clang::CharSourceRange text;  ///< What to delete to be rid of it. Invalid if that is not in a file.
  ClauseSlot slot;
  clang::SourceLocation statementStart;          ///< Of the declaration that it interrupts, if any.
  std::vector<clang::SourceLocation> following;  ///< The tokens after it, up to the first ';', '{' or '}'.
};

struct Scan {
  std::vector<WrittenMark> marks;
  /// The place in a file of every token that follows a ';', '{' or '}'. The AST does not say where a declaration
  /// starts if it has attributes.
  std::vector<clang::SourceLocation> statementStarts;
  std::vector<Directive> directives;
};

/// Fills `scan` while `preprocessor` runs. Marks in system headers are passed over.
void watchForMarks(clang::Preprocessor& preprocessor, const clang::ASTContext& unit, Scan& scan);

}  // namespace memoize
