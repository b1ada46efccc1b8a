// What the entry points of the library share beyond <memoize/detail/engine.h>.

#pragma once

#include "process/registry.h"

namespace memoize::runtime {

// memoize_begin, for an entry point that has its own origin.
Call* begin(memoize_table* table, Origin origin);

// Counts a miss and starts to time the original.
void startComputing(Thread& thread, Call& call);

// Aborts, naming the function, unless `computed` is the value that the call expects.
void verify(const Call& call, Bytes computed);

}  // namespace memoize::runtime
