// Keeps guards out of the callees whose own hits would skip them.
//
// What a marked function must guard, a callee may be able to hold in its key or its outputs: a variable that only it
// can name, a write through a pointer, or what a clause covers. If that callee is memoized too, its hit meets no guard.

#pragma once

#include "analysis/guards/GuardedProgram.h"

namespace memoize {

/// Makes an effect of each call of such a callee of `root`. Returns whether there is any. `base` has no choices.
bool guardReplays(FunctionId root, GuardedProgram& guarded, GuardedProgram& base, LoweredProgram& program,
                  const GuardTable& table, GuardChoices& choices);

}  // namespace memoize
