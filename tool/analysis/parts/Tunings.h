// Checks the clauses that tune a function's table: always, digest, capacity, policy, range and round.
#pragma once

#include "marks/Mark.h"
#include "plan/Plan.h"

namespace memoize {

/// `function` is the marked one or an instantiation of it.
llvm::Expected<Tuning> tuningOf(const clang::FunctionDecl& function, const Mark& mark);

}  // namespace memoize
