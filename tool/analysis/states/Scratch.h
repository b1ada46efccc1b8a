// Proves that a static variable is scratch: no code reads what an earlier call, or a memoized call within it, left
// there. A hit may then skip the writes.

#pragma once

#include <set>

#include "analysis/constants/Constants.h"

namespace memoize {

/// `marked` is the function whose calls may be hits.
bool isScratch(const clang::VarDecl& variable, const clang::FunctionDecl& marked, Constants& constants);

/// Makes the body take those globals for objects of its own.
void treatAsLocals(Body& body, const std::set<std::uint32_t>& globals, WholeProgram& program);

}  // namespace memoize
