// AST -> Body. Whatever is not understood becomes a fault.
#pragma once

#include "analysis/WholeProgram.h"

namespace memoize {

Body lowerDefinition(WholeProgram& program, const clang::FunctionDecl& definition);

/// A function whose body is missing or is not used: what `entry` says of it, or without one a fault and what its
/// signature allows.
Body lowerDeclaration(WholeProgram& program, const clang::FunctionDecl& function, const LibraryEntry* entry);

Body lowerInitialiser(WholeProgram& program, const clang::VarDecl& variable);

/// The call operator that the static function behind a lambda's conversion to a pointer stands for.
const clang::FunctionDecl& callOperatorFor(const clang::CXXMethodDecl& invoker);

/// If `function` is an intercept that an earlier run wrote, the function or closure that has its body.
const clang::ValueDecl* originalOf(const clang::FunctionDecl& function);

}  // namespace memoize
