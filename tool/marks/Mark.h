// Ties written marks to the functions they stand for.
#pragma once

#include <vector>

#include "marks/Declarations.h"
#include "marks/Scanner.h"

namespace memoize {

/// A request to memoize one function as written, with the clauses of all its declarations.
struct Mark {
  const clang::FunctionDecl* function = nullptr;  ///< The definition, if this unit has one.
  std::vector<Clause> clauses;                    ///< They use the parameter names of `function`.
  ClauseSlot slot = {};
  std::vector<clang::CharSourceRange> text = {};  ///< Of each place where it is written.
  bool isRequested = true;                        ///< Otherwise `--all` made it up.

  [[nodiscard]] bool assumesPure() const;
  /// Whether its results are to outlive the process.
  [[nodiscard]] bool outlivesProcess() const;
};

struct Marks {
  std::vector<Mark> marks;
  std::vector<Problem> problems;
};

Marks attachMarks(const clang::ASTContext& unit, const Scan& scan, const Declarations& declarations);

}  // namespace memoize
