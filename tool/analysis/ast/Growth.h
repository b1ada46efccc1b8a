// Recognises the code that fills a table, or a cache, on demand.

#pragma once

#include "clang/AST/Decl.h"

namespace memoize {

/// Whether a loop runs only until lasting state has caught up, as `while (filled <= n)` does, and so seldom at all.
/// Nothing unsound follows if this guess is wrong.
bool catchesUp(const clang::Stmt& loop);

/// Whether `next` changes nothing unless `first` takes its only arm, as in `if (first) prepare(); first = 0;`. This
/// holds for certain.
bool onlyMattersAfter(const clang::Stmt& first, const clang::Stmt& next, const clang::ASTContext& unit);

/// A static variable in which the function keeps an argument, to tell whether the next call has the same. Or null.
const clang::VarDecl* lastValueKeptBy(const clang::FunctionDecl& function);

}  // namespace memoize
