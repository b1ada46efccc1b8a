// Recognises the code that fills a table, or a cache, on demand. Nothing unsound follows if it is wrong.

#pragma once

#include "clang/AST/Decl.h"

namespace memoize {

/// Whether a loop runs only until lasting state has caught up, as `while (filled <= n)` does, and so seldom at all.
bool catchesUp(const clang::Stmt& loop);

/// A static variable in which the function keeps an argument, to tell whether the next call has the same. Or null.
const clang::VarDecl* lastValueKeptBy(const clang::FunctionDecl& function);

}  // namespace memoize
