// The functions and threads of this process, and what happens to them at thread exit, fork, exit and dlclose.
//
// The registry is constant-initialised and never destroyed, so it works before and after main. Its lock is taken
// before any table's, and only on the first call of a function or a thread, or for statistics.

#pragma once

#include "process/thread.h"

namespace memoize::runtime {

// Null until the thread's first call that may use a table.
extern constinit thread_local Thread* this_thread;

// The parties to a call. If `thread` is null, the call has been counted as bypassed and goes to the original.
struct Caller {
  Thread* thread;
  Function* function;
};

inline Function* functionOf(const memoize_table* table) {
  return static_cast<Function*>(__atomic_load_n(&table->state, __ATOMIC_ACQUIRE));
}

Caller enterSlowly(memoize_table* table);

inline Caller enter(memoize_table* table) {
  Thread* const thread = this_thread;
  Function* const function = functionOf(table);
  if (MEMOIZE_LIKELY(thread && function && function->counters < thread->counters_size)) return {thread, function};
  return enterSlowly(table);
}

memoize_statistics statisticsOf(Function& function);

// In order of first call. Null after the last.
Function* firstFunction();
Function* nextFunction(const Function& function);

}  // namespace memoize::runtime
