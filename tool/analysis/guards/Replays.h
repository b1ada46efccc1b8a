// Keeps guards out of the callees whose own hits would replay the write that is guarded.
//
// What is an effect to a marked function may be an output to its callee: a write through a pointer, or one that a
// clause allows. If the callee is memoized too, its hit makes that write and meets no guard.

#pragma once

#include "analysis/guards/GuardedProgram.h"

namespace memoize {

/// Makes an effect of each call of such a callee of `root`. Returns whether there is any. `base` has no choices.
bool guardReplays(FunctionId root, GuardedProgram& guarded, GuardedProgram& base, LoweredProgram& program,
                  GuardChoices& choices);

}  // namespace memoize
