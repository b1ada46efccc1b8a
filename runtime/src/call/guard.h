// Whether a call has met a guard, and so must not be stored.

#pragma once

#include "call/call.h"

namespace memoize::runtime {

// Just before the original runs, for a function that is guarded.
void watchForGuards(Call& call);

// Just after it. Returns the effect of a guard that it has met, or null, and counts a miss that has met one.
const char* guardMetBy(const Call& call);

// Turns the function off if an object that it needs lacks its guards. Only for a table that is guarded.
void checkNeeds(Function& function, const memoize_table& table);

}  // namespace memoize::runtime
