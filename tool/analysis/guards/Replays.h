// Keeps guards out of the callees whose own hits would skip them.
//
// A callee may be memoized too. If it passes with all its paths, its table takes no notice of guards: what its caller
// guards is in its key or its outputs. Its hit would then hide the guard from the caller.

#pragma once

#include "analysis/guards/GuardedProgram.h"

namespace memoize {

/// One program, with less and less left out.
struct Programs {
  GuardedProgram& guarded;
  GuardedProgram& base;  ///< It has no choices.
  LoweredProgram& whole;
  Summaries& ofWhole;
};

/// Makes an effect of each call of such a callee of `root`. Returns whether there is any.
bool guardReplays(FunctionId root, const Programs& programs, const GuardTable& table, GuardChoices& choices);

}  // namespace memoize
