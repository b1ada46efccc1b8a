// A witness -> the chain of calls that the user is shown, and the clause that would skip what it leads to.
#pragma once

#include "analysis/program/WholeProgram.h"
#include "plan/Obstacle.h"

namespace memoize {

/// Follows `witness` from the marked function, and leaves out the steps within a library.
std::vector<Obstacle::Step> chainOf(WholeProgram& program, const Witness* witness);

/// As a clause would give it.
std::string nameOf(WholeProgram& program, FunctionId function);
/// A clause cannot name a lambda.
bool canBeTrusted(WholeProgram& program, FunctionId function);

/// trust() for the innermost callee that the user's own code names, which gives up the least, or else assume_pure.
Advice adviceToSkipCall(WholeProgram& program, const Witness* witness);

}  // namespace memoize
