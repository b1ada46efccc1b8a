// Recognises the loop that steps through a C string up to its terminator.
#pragma once

#include "clang/AST/Decl.h"

namespace memoize {

/// Whether `function` reads all of the string that `parameter` points to, and nothing else through that pointer.
bool walksString(const clang::FunctionDecl& function, const clang::ParmVarDecl& parameter);

}  // namespace memoize
